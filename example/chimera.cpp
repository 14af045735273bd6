// A chimera state: identical oscillators on a ring, of which one arc locks and the rest drifts.
#include <cia_odeint/cia_odeint.hpp>

#include <iomanip>
#include <iostream>
#include <random>

int main() {
    namespace cia = cia_odeint;
    namespace odeint = boost::numeric::odeint;
    using state = std::vector<double>;

    constexpr std::size_t nodes = 20000;
    const auto ring = cia::ring_network(nodes, 7000);
    const auto system =
        cia::kuramoto(ring, state(nodes), 1.0, 1.46, cia::normalisation::in_strength);

    std::mt19937_64 engine(1);
    state theta(nodes);
    for (std::size_t m = 0; m < nodes; ++m) {
        const double place = static_cast<double>(m) / nodes - 0.5;
        theta[m] =
            std::exp(-30 * place * place) * std::uniform_real_distribution<double>(-3, 3)(engine);
    }
    odeint::integrate_const(odeint::runge_kutta4<state>(), system, theta, 0.0, 300.0, 0.1);

    std::cout << "nodes from   local order\n" << std::fixed << std::setprecision(2);
    constexpr std::ptrdiff_t arc = nodes / 25;
    double least = 1;
    double most = 0;
    for (auto first = theta.begin(); first != theta.end(); first += arc) {
        const double r = std::abs(cia::order_parameter(state(first, first + arc)));
        std::cout << std::setw(10) << first - theta.begin() << "   " << r << ' '
                  << std::string(static_cast<std::size_t>(50 * r), '#') << '\n';
        least = std::min(least, r);
        most = std::max(most, r);
    }
    std::cout << (most > 0.98 && least < 0.6 ? "order and disorder coexist\n" : "no chimera\n");
}
