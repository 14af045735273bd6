// The algebra, here, must learn the time of an evaluation that ran in a shared library.
#include <cia_odeint/state/parallel_algebra.hpp>

#include <boost/numeric/odeint/integrate/integrate_n_steps.hpp>
#include <boost/numeric/odeint/stepper/euler.hpp>

#include <iostream>

void evaluate_in_library(const std::vector<double>& x, std::vector<double>& dxdt, double t);

int main() {
    namespace odeint = boost::numeric::odeint;
    using state = std::vector<double>;
    state x{1};
    try {
        odeint::integrate_n_steps(
            odeint::euler<state, double, state, double, cia_odeint::parallel_algebra>(),
            evaluate_in_library, x, 0.0, 1.0, 9);
    } catch (const cia_odeint::non_finite_error& error) {
        std::cout << error.what() << '\n';
    }
}
