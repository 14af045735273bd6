#include "../support/truth.hpp"

namespace {

using dopri5 = odeint::runge_kutta_dopri5<state>;

/// x' = -x(t - tau)
template <class Real = double>
cia::network_system<Real> lagging(double tau) {
    return cia::make_system(
        cia::make_dynamics_with_sums<1, 1, Real>([](Real, Real past) { return -past; }),
        cia::own_past<Real>(cia::complete_network(1), tau));
}

/// From a history of 1, x(t) is the sum over k of (-(t - (k - 1) tau))^k / k!, while that is
/// positive.
double from_one(double t, double tau) {
    double sum = 1;
    for (double k = 1; k < 60 && t > (k - 1) * tau; ++k)
        sum += std::pow((k - 1) * tau - t, k) / std::tgamma(k + 1);
    return sum;
}

/// exp(rate t) solves it too, and has no kinks.
template <class Stepper>
double error_of(Stepper stepper, double tau, std::size_t steps) {
    double rate = -1;
    for (int round = 0; round < 500; ++round)
        rate = -std::exp(-rate * tau);
    state x{1};
    const auto before = [rate](double t, std::size_t, std::size_t) { return std::exp(rate * t); };
    odeint::integrate_n_steps(cia::with_delays(stepper, {0, before}), lagging(tau), x, 0.0,
                              2 / static_cast<double>(steps), steps);
    return std::abs(x[0] - std::exp(2 * rate));
}

} // namespace

BOOST_AUTO_TEST_SUITE(delayed_steps)

BOOST_AUTO_TEST_CASE(adaptive_steps_meet_their_tolerance) {
    BOOST_TEST(std::abs(from_one(3, 1) + 1.0 / 6) < 1e-15);
    for (const double tau : {1.0, 0.317, 0.01, 0.0})
        for (const double tolerance : {1e-6, 1e-10}) {
            state x{1};
            odeint::integrate_adaptive(
                cia::with_delays(odeint::make_controlled<dopri5>(tolerance, tolerance),
                                 {tolerance}),
                lagging(tau), x, 0.0, 3.0, 2.5);
            BOOST_TEST(std::abs(x[0] - from_one(3, tau)) < 5 * tolerance,
                       tau << ": " << x[0] - from_one(3, tau));
            x = {1};
            odeint::integrate_const(
                cia::with_delays(odeint::make_dense_output<dopri5>(tolerance, tolerance),
                                 {tolerance}),
                lagging(tau), x, 0.0, 3.0, 0.37, [&](const state& now, double t) {
                    BOOST_TEST(std::abs(now[0] - from_one(t, tau)) < 10 * tolerance);
                });
        }
}

BOOST_AUTO_TEST_CASE(the_history_may_jump_at_the_start) {
    state x{1};
    const cia::delay_options options{1e-10, [](double, std::size_t, std::size_t) { return 0.0; }};
    cia::integrate_to(cia::with_delays(odeint::make_controlled<dopri5>(1e-10, 1e-10), options),
                      lagging(1), x, 0, 4, 0.3);
    BOOST_TEST(std::abs(x[0] + 1.0 / 6) < 1e-10);
}

BOOST_AUTO_TEST_CASE(fixed_steps_keep_their_order_whatever_the_delay) {
    for (const double tau : {0.317, 0.0031, 0.0}) {
        const auto order = [&](auto stepper, std::size_t steps) {
            return std::log2(error_of(stepper, tau, steps) / error_of(stepper, tau, 4 * steps)) / 2;
        };
        BOOST_TEST_CONTEXT("delay " << tau) {
            BOOST_TEST(order(odeint::euler<state>(), 40) > 0.8);
            BOOST_TEST(order(cia::stochastic_heun<state>(0.0), 20) > 1.7);
            BOOST_TEST(order(odeint::runge_kutta4<state>(), 10) > 3.5);
            BOOST_TEST(order(dopri5(), 10) > 4.5);
        }
    }
}

BOOST_AUTO_TEST_CASE(delayed_kuramoto_locks_at_its_frequency) {
    const cia::network network = cia::complete_network(6);
    const auto system =
        cia::make_system(cia::make_dynamics([](double) { return 1.0; }).with_phases({0}),
                         cia::couple(network, cia::sine_coupling(), cia::delay(0.6), 0.8,
                                     cia::normalisation::in_strength));
    const auto stepper = cia::with_delays(odeint::make_controlled<dopri5>(1e-9, 0.0), {1e-9});
    state x = uniform(6, 0, 1);
    cia::integrate_to(stepper, system, x, 0, 50, 0.1);
    const double then = x[0];
    cia::integrate_to(stepper, system, x, 50, 60, 0.1);
    const double frequency = (x[0] - then) / 10;
    BOOST_TEST(std::abs(frequency - (1 - 0.8 * std::sin(0.6 * frequency))) < 1e-8);
    BOOST_TEST(
        throws("cannot start at 7", [&] { cia::integrate_to(stepper, system, x, 7, 8, 0.1); }));
}

BOOST_AUTO_TEST_CASE(bulirsch_stoer_takes_a_matrix_of_several_components) {
    using matrix = Eigen::Matrix<double, Eigen::Dynamic, 2, Eigen::RowMajor>;
    using pair = std::array<double, 2>;
    const cia::network two = cia::complete_network(2);
    const auto system =
        cia::make_system(cia::make_dynamics_with_sums<2, 2>([](const pair&, const pair& past) {
                             return pair{-past[0], -past[1]};
                         }),
                         cia::own_past(two, 1.0, 0), cia::own_past(two, 0.317, 1));
    matrix x{{1, 2}, {3, 4}};
    odeint::integrate_adaptive(cia::with_delays(odeint::bulirsch_stoer<matrix>(1e-9, 1e-9), {1e-9}),
                               system, x, 0.0, 3.0, 0.1);
    const matrix expected =
        matrix{{1, 2}, {3, 4}} * Eigen::Vector2d(from_one(3, 1), from_one(3, 0.317)).asDiagonal();
    BOOST_TEST((x - expected).cwiseAbs().maxCoeff() < 2e-8);
}

BOOST_AUTO_TEST_CASE(a_run_goes_on_from_where_a_condition_stopped_it) {
    const auto dense = cia::with_delays(odeint::make_dense_output<dopri5>(1e-10, 1e-10), {1e-10});
    const auto system = lagging(1);
    state x{1};
    const auto stop = cia::integrate_until(dense, system, x, 0, 5, 0.1,
                                           [](const state& now, double) { return now[0] < -0.3; });
    BOOST_TEST(stop.met);
    cia::integrate_to(dense, system, x, stop.time, 5, 0.1);
    BOOST_TEST(std::abs(x[0] - from_one(5, 1)) < 1e-9);
}

BOOST_AUTO_TEST_CASE(a_tiny_first_step_does_not_size_the_history) {
    const auto check = [](auto stepper, double allowed) {
        const auto delayed = cia::with_delays(stepper);
        const state times{0, 1e-9, 3};
        state x{1};
        odeint::integrate_times(delayed, lagging(1), x, times.begin(), times.end(), 0.01,
                                odeint::null_observer());
        BOOST_TEST(std::abs(x[0] + 1.0 / 6) < allowed);
        BOOST_TEST(delayed.history().bytes() < 100000U);
    };
    check(cia::stochastic_heun<state>(0.0), 1e-4);
    check(odeint::runge_kutta4<state>(), 1e-8);
}

BOOST_AUTO_TEST_CASE(resets_and_delays_nest_either_way) {
    // x is a saw tooth that falls from 1 to 0 at t = 1, and y adds up x as it was 0.25 earlier.
    const cia::model_instance run(
        cia::text_model("state x = 0, y = 0\nx' = 1\ny' = x(t - 0.25)\nwhen x > 0.999: x = 0"),
        cia::complete_network(1));
    const auto check = [&](auto stepper) {
        state x{0, 0};
        odeint::integrate_n_steps(stepper, run.drift(), x, 0.0, 0.1, 17);
        BOOST_TEST(std::abs(x[1] - (0.5 + 0.45 * 0.45 / 2)) < 2e-3); // It may err by a line's kink.
    };
    check(run.stepper<state>());
    check(cia::with_delays(cia::with_resets(odeint::runge_kutta4<state>(), run.resets())));
    check(cia::with_resets(cia::with_delays(odeint::runge_kutta4<state>()), run.resets()));
}

BOOST_AUTO_TEST_CASE(floats_work) {
    std::vector<float> x{1};
    odeint::integrate_n_steps(cia::with_delays(odeint::runge_kutta4<std::vector<float>, float>()),
                              lagging<float>(1), x, 0.0F, 0.1F, 30);
    BOOST_TEST(std::abs(x[0] + 1.0F / 6) < 1e-5F);
}

BOOST_AUTO_TEST_SUITE_END()
