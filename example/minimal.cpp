#include <cia_odeint/cia_odeint.hpp>

#include <iostream>

int main() {
    namespace odeint = boost::numeric::odeint;
    using state = std::vector<double>;

    auto network = cia_odeint::planted_network({10000, 20000, 30000, 40000}, 30, 1);
    state omega(network.size());
    state theta(network.size());
    for (std::size_t m = 0; m < network.size(); ++m) {
        omega[m] = 0.1 * std::sin(static_cast<double>(m));
        theta[m] = 0.5 * static_cast<double>(m % 10);
    }

    auto system = cia_odeint::kuramoto(network, omega, 4.0);
    auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<state>>(1e-8, 1e-8);
    odeint::integrate_adaptive(stepper, system, theta, 0.0, 20.0, 0.1);
    std::cout << "r = " << std::abs(cia_odeint::order_parameter(theta)) << '\n';
}
