// Kuramoto on the paper's network, checked and timed against the direct sum.
#include <cia_odeint/cia_odeint.hpp>

#include <chrono>
#include <iostream>
#include <random>

namespace cia = cia_odeint;
namespace odeint = boost::numeric::odeint;
using state = std::vector<double>;

namespace {

double seconds_per_call(const cia::network_system<>& system, const state& x, state& dxdt) {
    const auto start = std::chrono::steady_clock::now();
    std::chrono::duration<double> spent{};
    double calls = 0;
    while (spent.count() < 0.3) {
        system(x, dxdt, 0.0);
        ++calls;
        spent = std::chrono::steady_clock::now() - start;
    }
    return spent.count() / calls;
}

} // namespace

int main() {
    const cia::network network = cia::planted_network({1000, 2000, 3000, 4000}, 30, 1);
    const cia::network_summary summary = network.summary();
    std::cout << "network: " << summary.nodes << " nodes, " << summary.entries << " links, held as "
              << summary.communities << " blocks and " << summary.corrections << " corrections\n";

    std::mt19937_64 engine(1);
    state omega(network.size());
    state theta(network.size());
    for (std::size_t m = 0; m < network.size(); ++m) {
        omega[m] = std::normal_distribution<double>(0, 0.1)(engine);
        theta[m] = std::uniform_real_distribution<double>(0, 6.283)(engine);
    }
    const auto system = cia::kuramoto(network, omega, 8.0);
    odeint::integrate_const(
        odeint::make_dense_output<odeint::runge_kutta_dopri5<state>>(1e-8, 1e-8), system, theta,
        0.0, 100.0, 20.0, [](const state& x, double t) {
            std::cout << "t = " << t
                      << ": order parameter r = " << std::abs(cia::order_parameter(x)) << '\n';
        });

    state fast(theta.size());
    state direct(theta.size());
    const double gain = seconds_per_call(cia::direct_sum(system), theta, direct) /
                        seconds_per_call(system, theta, fast);
    double difference = 0;
    for (std::size_t m = 0; m < theta.size(); ++m)
        difference = std::max(std::abs(fast[m] - direct[m]), difference);
    std::cout << "gain over the direct sum: " << std::lround(gain)
              << " times as fast, and equal to within " << difference << '\n';
    return difference < 1e-10 ? 0 : 1;
}
