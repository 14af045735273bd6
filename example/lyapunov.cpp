// The largest Lyapunov exponent of 100,000 Lorenz systems on a network, by Benettin's method.
// lyapunov [time]
#include <cia_odeint/cia_odeint.hpp>

#include <iostream>
#include <random>
#include <string>

namespace cia = cia_odeint;
namespace odeint = boost::numeric::odeint;

int main(int argc, char** argv) {
    using point = std::array<double, 3>;
    const auto lorenz = cia::make_dynamics<3>([](const point& u) {
        return point{10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8.0 / 3 * u[2]};
    });
    const auto network = cia::planted_network({10000, 20000, 30000, 40000}, 4);
    const auto system = cia::make_system(network, lorenz, cia::diffusive_coupling(), 0.5);

    // The state, and after it a perturbation, which follows the Jacobian.
    const auto size = static_cast<Eigen::Index>(system.size());
    const auto with_tangent = [&](const Eigen::VectorXd& x, Eigen::VectorXd& dxdt, double t) {
        system(x.head(size), dxdt.head(size), t);
        system.jacobian_times(x.head(size), x.tail(size), dxdt.tail(size), t);
    };
    std::mt19937_64 engine(1);
    std::normal_distribution<double> normal(0, 5);
    Eigen::VectorXd x = Eigen::VectorXd::NullaryExpr(2 * size, [&] { return normal(engine); });

    odeint::runge_kutta4_classic<Eigen::VectorXd, double, Eigen::VectorXd, double,
                                 cia::parallel_algebra>
        stepper;
    const int rounds = argc > 1 ? std::stoi(argv[1]) : 60;
    const int transient = rounds / 3;
    double growth = 0;
    for (int round = 0; round < rounds; ++round) {
        x.tail(size).normalize();
        odeint::integrate_n_steps(std::ref(stepper), with_tangent, x, 0.0, 0.02, 50);
        growth += round < transient ? 0 : std::log(x.tail(size).norm());
    }
    std::cout << "largest Lyapunov exponent: " << growth / (rounds - transient) << '\n';
}
