#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_PLOTS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_PLOTS_HPP

#include "experiment.hpp"

#include <cia_odeint/io/html_report.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cia_sim {

/// Draws the observables, and a state.
class plots {
public:
    plots(const experiment& shared, cia::html_report& page);

    /// A quantity of all nodes, and then perhaps of the communities that have colours.
    struct lines {
        std::string title;
        std::string axis;
        std::size_t first; ///< Among the observables.
        std::size_t count;
    };

    const std::vector<lines>& all() const { return all_; }

    /// Each of the `rows` is a value of the `axis`, and then the observables. `spreads` is empty,
    /// or has the same shape.
    void draw_curves(const std::vector<double>& rows, const std::string& axis,
                     const std::string& remark, const std::vector<double>& spreads = {}) const;

    void draw_state(const state& x, const std::string& when) const;

private:
    const experiment& shared_;
    cia::html_report& page_;
    std::vector<lines> all_;
};

} // namespace cia_sim

#endif
