#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_VERIFY_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_VERIFY_HPP

#include "models.hpp"

#include <cia_odeint/observe/safety_net.hpp>

#include <string>
#include <vector>

namespace cia_sim {

/// Holds the sums of a run's equations, noise and resets to the library's promise on each row. A
/// broken one is an error that names the node by its label.
class sum_watch {
public:
    /// The run is to take about so many steps, of so many evaluations each.
    sum_watch(const equations& model, const std::vector<std::string>& labels, double steps,
              double evaluations);

    /// At the start, and after each step. It checks a few rows when their cost is earned.
    void step(const state& x, double t) const;
    void finish(const state& x, double t) const;

    /// Checks many rows, whatever they cost.
    void verify(const state& x, double t) const;

private:
    template <class Check>
    void with_labels(Check check) const;

    const std::vector<std::string>& labels_;
    std::vector<cia::network_system<double>> systems_;
    std::vector<cia::safety_net<double>> nets_;
};

/// A line with the largest error of the coupling on a sample of nodes, relative to its largest
/// value there. With delays, it takes the state to have been the same for ever.
std::string verify(const cia::network_system<double>& system, const state& x, double t, double dt);

} // namespace cia_sim

#endif
