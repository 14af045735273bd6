#include "verify.hpp"

#include <boost/numeric/odeint/stepper/euler.hpp>

#include <algorithm>
#include <cmath>

namespace cia_sim {

std::string verify(const cia::run_system& whole, const state& x, double t, double dt) {
    for (const cia::network_system<double>& one : whole.systems())
        cia::check_sums(one, x, t, 64);
    const cia::network_system<double>& system = whole.drift;
    std::vector<std::size_t> nodes(std::min<std::size_t>(64, system.node_count()));
    for (std::size_t i = 0; i < nodes.size(); ++i)
        nodes[i] = i * system.node_count() / nodes.size();
    const auto derivative = [&](const cia::network_system<double>& one) {
        state result = x;
        if (!one.has_delays()) {
            one(x, result, t);
            return result;
        }
        cia::with_delays(boost::numeric::odeint::euler<state>()).do_step(one, result, t, dt);
        cia::parallel_algebra::for_each2(
            result, x, [dt](double& after, double before) { after = (after - before) / dt; });
        return result;
    };
    const state fast = derivative(system);
    const state direct = derivative(cia::direct_sum(system, nodes));
    const state uncoupled = derivative(cia::direct_sum(system, {}));
    double error = 0;
    double largest = 0;
    for (const std::size_t node : nodes)
        for (std::size_t c = 0; c < system.dimension(); ++c) {
            error = std::max(std::abs(fast(node, c) - direct(node, c)), error);
            largest = std::max(largest, std::abs(direct(node, c) - uncoupled(node, c)));
        }
    return text("verify at t = ", t, ": ", nodes.size(),
                " rows differ from the direct sum by at most ", error,
                largest > 0 ? text(", or ", error / largest, " of the largest coupling term") : "",
                "\n");
}

} // namespace cia_sim
