// A short run through each part of the core, for other compilers, standards and versions of Boost.
#include <cia_odeint/cia_odeint.hpp>

#include <algorithm>
#include <cmath>
#include <iostream>

int main() {
    namespace cia = cia_odeint;
    namespace odeint = boost::numeric::odeint;
    using own = cia::network_state<>;

    const cia::network network =
        cia::make_network(Eigen::MatrixXd(Eigen::MatrixXd::Ones(300, 300)));
    const auto fitted =
        cia::fit_fourier([](double l, double m) { return std::exp(std::sin(l - m)); }, 1e-9);
    double worst = 0;
    for (const auto& system :
         {cia::kuramoto(network, std::vector<double>(300)) + cia::couple(network, fitted),
          cia::cucker_smale(network, 1, 1, {}, 1e-9), cia::hegselmann_krause(network)}) {
        own fast = cia::make_state(system);
        for (std::size_t i = 0; i < fast.size(); ++i)
            fast[i] = std::sin(static_cast<double>(i));
        own direct = fast;
        const auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<own>>(1e-4, 1e-4);
        odeint::integrate_adaptive(stepper, system, fast, 0.0, 0.1, 0.1);
        odeint::integrate_adaptive(stepper, cia::direct_sum(system), direct, 0.0, 0.1, 0.1);
        for (std::size_t i = 0; i < fast.size(); ++i)
            worst = std::max(std::abs(fast[i] - direct[i]), worst);
    }

    boost::numeric::ublas::vector<double> x(2, 1.0);
    const auto decay = cia::hopfield(cia::ring_network(2, 0), 0);
    odeint::integrate_const(cia::rosenbrock4<>(), cia::with_jacobian(decay), x, 0.0, 1.0,
                            1.0 / 128);
    worst = std::max(std::abs(x[0] - std::exp(-1)), worst);
    std::cout << "largest error: " << worst << '\n';
    return worst < 1e-8 ? 0 : 1;
}
