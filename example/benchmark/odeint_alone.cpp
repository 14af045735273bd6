// The baseline of compile_time: the README's stepper, on a lambda.
#include <boost/numeric/odeint.hpp>

#include <cmath>
#include <iostream>
#include <vector>

int main() {
    namespace odeint = boost::numeric::odeint;
    using state = std::vector<double>;

    state theta(1000, 1.0);
    const auto system = [](const state& x, state& dxdt, double /*t*/) {
        for (std::size_t m = 0; m < x.size(); ++m)
            dxdt[m] = std::sin(x[m]);
    };
    auto stepper = odeint::make_controlled<odeint::runge_kutta_dopri5<state>>(1e-8, 1e-8);
    odeint::integrate_adaptive(stepper, system, theta, 0.0, 20.0, 0.1);
    std::cout << theta[0] << '\n';
}
