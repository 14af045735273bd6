#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_SIGNALS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_SIGNALS_HPP

#include "options.hpp"

#include <cia_odeint/io/html_report.hpp>

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

namespace cia_sim {

/// One component of up to 1000 evenly spread nodes, as signals in time. That of a phase is its
/// sine.
class signals {
public:
    signals(std::string name, std::size_t component, bool is_phase, std::size_t nodes);

    /// Appends a row.
    void measure(const state& x, std::vector<double>& traces) const;

    /// Writes their correlations as a table with these labels, and draws those and their mean
    /// spectrum. Both are of the second half of the samples at these times.
    void report(const std::vector<double>& traces, std::vector<double> times,
                const std::vector<std::string>& labels, const std::filesystem::path& table,
                cia::html_report& page) const;

private:
    std::size_t node_of(std::size_t signal) const { return signal * nodes_ / shown_; }
    void write_table(const std::vector<double>& correlations,
                     const std::vector<std::string>& labels,
                     const std::filesystem::path& path) const;

    std::string name_;
    std::size_t component_;
    bool is_phase_;
    std::size_t nodes_;
    std::size_t shown_;
};

} // namespace cia_sim

#endif
