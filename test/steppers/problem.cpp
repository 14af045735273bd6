#include "problem.hpp"

#include <map>

const problem& the_problem() {
    static const problem one;
    return one;
}

state problem::solution(double t_end, bool second_order) const {
    const auto equations = [&](const state& x, state& dxdt, double t) {
        const state q(x.begin(), x.begin() + problem_size);
        const state sums = dense_sum(
            a, q, [](auto l, auto m, auto c) { return c == 0 ? 3 * std::sin(*l - *m) : 0; });
        for (std::size_t i = 0; i < problem_size; ++i)
            if (second_order) {
                dxdt[i] = x[problem_size + i];
                dxdt[problem_size + i] = sums[i] - q[i ^ 1U];
            } else {
                dxdt[i] = sums[i] + (i % 2 == 0 ? q[i + 1] : std::sin(2 * t) - q[i - 1]);
            }
    };
    state x = start;
    if (second_order)
        x.insert(x.end(), momenta.begin(), momenta.end());
    odeint::integrate_n_steps(odeint::runge_kutta_fehlberg78<state>(), equations, x, 0.0,
                              t_end / 100, 100);
    x.resize(problem_size);
    return x;
}

void check_integration(const integration& integrate, int order, bool second_order, bool dense) {
    static std::map<std::pair<double, bool>, state> known;
    for (const double end : {2.0, -2.0}) {

        state& exact = known[{end, second_order}];
        if (exact.empty())
            exact = the_problem().solution(end, second_order);
        const double dt = end / (order > 5 || order == 0 ? 8 : order == 5 ? 64 : 32);
        const double error = distance(integrate(driver::n_steps, end, dt), exact);
        // With a fixed step, each driver must do as well as the one whose order is measured.
        const double bound = order == 0 ? 1e-7 : 1.1 * error;
        for (const driver how : {driver::to, driver::adaptive, driver::constant, driver::n_steps,
                                 driver::times, driver::iterator})
            BOOST_TEST_CONTEXT("to " << end << " by driver " << static_cast<int>(how)) {
                if (!(dense && end < 0 && how == driver::n_steps))
                    BOOST_TEST(distance(integrate(how, end, dt), exact) < bound);
            }
        if (order > 0) {
            const double measured =
                std::log2(error / distance(integrate(driver::n_steps, end, dt / 2), exact));
            // Order 8 meets rounding before its next term has faded, so it may seem faster.
            BOOST_TEST((measured > order - 0.35), "the order is " << measured << " to " << end);
            BOOST_TEST((measured < order + (order > 5 ? 1.5 : 0.35)),
                       "the order is " << measured << " to " << end);
        }
    }
}

void check_manual_has(const std::string& row) {
    std::ostringstream manual;
    manual << std::ifstream(CIA_ODEINT_SOURCE_DIR "/doc/steppers.md").rdbuf();
    BOOST_TEST((manual.str().find(row) != std::string::npos),
               "doc/steppers.md lacks the row " << row);
}
