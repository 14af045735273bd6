#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_LATTICE_FRAMES_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_LATTICE_FRAMES_HPP

#include "options.hpp"

#include <cia_odeint/io/html_report.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cia_sim {

/// Pictures of one component on a lattice: a line as space against time, a plane at several times,
/// and of a solid its middle plane.
class lattice_frames {
public:
    lattice_frames(const std::vector<std::size_t>& shape, std::string name, std::size_t component,
                   bool is_phase);

    /// Each frame is its time and its pixels. They stay few, and evenly spread over the samples, of
    /// which this is number `sample`.
    void measure(const state& x, double t, std::size_t sample, std::vector<double>& frames) const;

    void draw(const std::vector<double>& frames, const state& last, double t,
              cia::html_report& page) const;

private:
    /// At most this many nodes along each axis.
    std::vector<double> pixels(const state& x, std::size_t side) const;
    std::size_t frame_side() const { return rows_ == 1 ? 600 : 256; }
    std::size_t frame_size() const;
    void draw_line(const std::vector<double>& frames, cia::html_report& page) const;

    std::size_t first_ = 0; // The first node of the plane.
    std::size_t rows_ = 1;
    std::size_t columns_ = 1;
    std::string name_;
    std::size_t component_;
    bool is_phase_;
};

} // namespace cia_sim

#endif
