#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_OBSERVABLES_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_OBSERVABLES_HPP

#include "node_values.hpp"

#include <cia_odeint/io/html_report.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cia_sim {

/// The numbers that sum up a state. The first is the model's order parameter.
class observables {
public:
    observables(const model& chosen, const input& loaded, std::vector<column> columns,
                bool has_energy);

    const std::vector<std::string>& names() const { return names_; }
    /// The same with the communities' numbers, as checkpoints have them.
    const std::vector<std::string>& keys() const { return keys_; }

    /// A quantity of all nodes, and then perhaps of each community.
    struct plot_lines {
        std::string title;
        std::string axis;
        std::size_t first; ///< Among the names.
        std::size_t count;
    };
    const std::vector<plot_lines>& plots() const { return plots_; }

    /// Appends one value for each name.
    void measure(const state& x, double t, const equations& system,
                 std::vector<double>& into) const;

    /// Each row of `history` is a value of the `axis`, and then the observables. `spreads` is
    /// empty, or has the same shape.
    void plot(const std::vector<double>& history, const std::string& axis,
              const std::string& remark, cia::html_report& page,
              const std::vector<double>& spreads = {}) const;
    void draw(const state& x, const std::string& when, cia::html_report& page) const;

private:
    void add_plot(const std::string& title, const std::string& name, bool by_community);

    state_kind kind_;
    cia::network links_;
    std::vector<column> columns_;
    std::vector<std::size_t> communities_;
    std::size_t plotted_ = 0; // So many of them, from the first on, are drawn.
    std::vector<std::vector<std::size_t>> members_;
    bool has_energy_;
    std::vector<std::string> community_names_;
    std::vector<std::string> names_;
    std::vector<std::string> keys_;
    std::vector<plot_lines> plots_;
};

} // namespace cia_sim

#endif
