// Winfree's model: theta_m' = omega_m - K <(1 + cos theta_l) sin theta_m>.
#include <cia_odeint/cia_odeint.hpp>

#include <iostream>

int main() {
    namespace cia = cia_odeint;
    namespace odeint = boost::numeric::odeint;

    const auto network = cia::planted_network({2000, 3000}, 10);
    const auto rotation = cia::make_dynamics([](double /*theta*/, double /*t*/, std::size_t node) {
        return 1 + 0.05 * std::sin(static_cast<double>(node));
    });
    const auto pulse = cia::separable_coupling([](double source) { return 1 + std::cos(source); },
                                               [](double target) { return -std::sin(target); });
    const auto system = cia::make_system(network, rotation.with_phases({0}), pulse, 1.0);

    auto theta = cia::make_state(system);
    for (std::size_t node = 0; node < network.size(); ++node)
        theta(node) = static_cast<double>(node);
    using stepper = odeint::runge_kutta_dopri5<cia::network_state<>>;
    cia::integrate_to(odeint::make_controlled<stepper>(1e-8, 1e-8), system, theta, 0.0, 200.0, 0.1);
    for (const auto z : cia::community_order_parameters(network, theta))
        std::cout << "r = " << std::abs(z) << '\n';
}
