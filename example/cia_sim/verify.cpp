#include "verify.hpp"

#include <boost/numeric/odeint/stepper/euler.hpp>

#include <algorithm>
#include <cmath>

namespace cia_sim {

sum_watch::sum_watch(const equations& model, const std::vector<std::string>& labels, double steps,
                     double evaluations)
    : labels_(labels), systems_{model.system} {
    if (model.has_own_noise())
        systems_.push_back(model.instance->noise().amplitudes);
    if (model.has_resets())
        systems_.push_back(model.instance->resets());
    for (const cia::network_system<double>& system : systems_) {
        const double per_step = nets_.empty() ? evaluations : 1;
        nets_.emplace_back(system, steps * per_step, per_step);
    }
}

void sum_watch::step(const state& x, double t) const {
    with_labels([&] {
        for (const cia::safety_net<double>& net : nets_)
            net(x, t);
    });
}

void sum_watch::finish(const state& x, double t) const {
    with_labels([&] {
        for (const cia::safety_net<double>& net : nets_)
            net.finish(x, t);
    });
}

void sum_watch::verify(const state& x, double t) const {
    with_labels([&] {
        for (const cia::network_system<double>& system : systems_)
            cia::check_sums(system, x, t, 64);
    });
}

template <class Check>
void sum_watch::with_labels(Check check) const {
    try {
        check();
    } catch (const cia::sum_error& error) {
        const std::size_t node = error.node();
        fail(error.with_node(node < labels_.size() ? labels_[node] : text(node)),
             ". A shortcut has failed, which is a fault of this program. --coupling-tol 0 turns "
             "off the fits and trees");
    }
}

std::string verify(const cia::network_system<double>& system, const state& x, double t, double dt) {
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
