#include "problem.hpp"

BOOST_AUTO_TEST_SUITE(step_control)

template <class State, class Algebra = typename odeint::algebra_dispatcher<State>::algebra_type>
auto dopri5(double tolerance = 1e-8) {
    return odeint::make_controlled<
        odeint::runge_kutta_dopri5<State, double, State, double, Algebra>>(tolerance, tolerance);
}

double time_of_failure(const std::function<void()>& run) {
    try {
        run();
    } catch (const cia::non_finite_error& error) {
        BOOST_TEST((std::string(error.what()).find(" at t = ") != std::string::npos));
        return error.time();
    }
    return -1;
}

BOOST_AUTO_TEST_CASE(a_nan_never_passes) {
    const auto system =
        cia::make_system(cia::make_dynamics([](double x, double t, std::size_t node) {
                             return t > 1 && node == 3 ? NAN : -x;
                         }),
                         the_problem().pull);
    state plain(problem_nodes, 1.0);
    odeint::integrate_adaptive(dopri5<state>(), system, plain, 0.0, 2.0, 0.1);
    BOOST_TEST(std::isnan(plain[3])); // Odeint alone returns as if all were well.

    const auto fails_at = [&](auto stepper, auto equations, auto x) {
        return time_of_failure(
            [&] { odeint::integrate_adaptive(stepper, equations, x, 0.0, 2.0, 0.1); });
    };
    const state start(problem_nodes, 1.0);
    const own_state own = cia::make_state(system, start);
    using adams = odeint::controlled_adams_bashforth_moulton<
        odeint::adaptive_adams_bashforth_moulton<5, own_state>>;
    for (const double t :
         {fails_at(dopri5<own_state>(), system, own),
          fails_at(odeint::runge_kutta4<own_state>(), system, own),
          fails_at(odeint::bulirsch_stoer<own_state>(), system, own),
          fails_at(adams(), system, own),
          fails_at(odeint::make_dense_output<odeint::runge_kutta_dopri5<own_state>>(1e-8, 1e-8),
                   system, own),
          fails_at(cia::adams_bashforth<3, own_state>(), system, own),
          fails_at(cia::stochastic_heun<state>(0.1), system, start),
          fails_at(dopri5<state, cia::parallel_algebra>(), system, start),
          fails_at(dopri5<state>(), cia::guarded(system), start)}) {
        BOOST_TEST((t >= 0.999), "failed at " << t);
        BOOST_TEST((t < 1.3), "failed at " << t);
    }
}

BOOST_AUTO_TEST_CASE(a_step_that_overflows_shrinks) {
    const auto system = cia::desai_zwanzig(cia::complete_network(3));
    own_state x = cia::make_state(system, {100, 100, 100});
    odeint::integrate_adaptive(dopri5<own_state>(), system, x, 0.0, 1.0, 0.5);
    BOOST_TEST(x(0) == 1 / std::sqrt(1 - (1 - 1e-4) * std::exp(-2)),
               boost::test_tools::tolerance(1e-7));
}

BOOST_AUTO_TEST_CASE(wound_up_phases_keep_their_accuracy) {
    const auto system = cia::kuramoto(cia::complete_network(8), uniform(8, -2, 2), 2);
    const state start = uniform(8, 0, 6, 2);
    state exact = start;
    odeint::integrate_adaptive(dopri5<state>(1e-13), system, exact, 0.0, 10.0, 0.1);
    state wound = start;
    for (std::size_t m = 0; m < 8; ++m) {
        wound[m] += 2e6 * M_PI;
        exact[m] += 2e6 * M_PI;
    }
    own_state own = cia::make_state(system, wound);
    odeint::integrate_adaptive(dopri5<own_state>(), system, own, 0.0, 10.0, 0.1);
    odeint::integrate_adaptive(dopri5<state>(), system, wound, 0.0, 10.0, 0.1);
    BOOST_TEST(distance(wound, exact) > 1e-3);
    BOOST_TEST(distance(own.to_vector(), exact) < 2e-6);
}

BOOST_AUTO_TEST_CASE(a_whole_run_ignores_the_threads) {
    const auto system =
        cia::kuramoto(cia::planted_network({20000, 20001}, 1), uniform(40001, -1, 1), 2);
    BOOST_TEST(ignores_threads([&] {
        own_state x = cia::make_state(system, uniform(40001, 0, 3, 2));
        odeint::integrate_adaptive(dopri5<own_state>(1e-6), system, x, 0.0, 0.3, 0.1);
        odeint::integrate_n_steps(cia::stochastic_heun<own_state>(0.3, 1), system, x, 0.0, 0.1, 2);
        return x.to_vector();
    }));
}

BOOST_AUTO_TEST_CASE(a_condition_stops_the_run_at_its_time) {
    // Two oscillators: tan(gap / 2) decays as exp(-t), and r = cos(gap / 2).
    const auto system = cia::kuramoto(cia::complete_network(2), state(2));
    const auto until = [&](double end, const std::function<bool(double)>& holds) {
        own_state x = cia::make_state(system, {0, 2});
        const cia::stop_report stop = cia::integrate_until(
            odeint::make_dense_output<odeint::runge_kutta_dopri5<own_state>>(1e-11, 1e-11), system,
            x, 0, end, end / 100, [&](const own_state& now, double /*t*/) {
                return holds(std::abs(cia::order_parameter(now)));
            });
        BOOST_TEST(std::tan((x(1) - x(0)) / 2) == std::tan(1) * std::exp(-stop.time),
                   boost::test_tools::tolerance(1e-8));
        return stop;
    };
    const auto time_of = [](double r) { return std::log(std::tan(1) / std::tan(std::acos(r))); };
    BOOST_TEST(std::abs(until(9, [](double r) { return r > 0.9; }).time - time_of(0.9)) < 1e-8);
    BOOST_TEST(std::abs(until(-9, [](double r) { return r < 0.1; }).time - time_of(0.1)) < 1e-8);
    BOOST_TEST(until(9, [](double r) { return r > 0.1; }).steps == 0U);
    const cia::stop_report never = until(1, [](double r) { return r > 0.9; });
    BOOST_TEST(!never.met);
    BOOST_TEST((never.time == 1));
}

BOOST_AUTO_TEST_CASE(our_drivers_reach_every_end_and_never_pass_it) {
    double latest = 0;
    const auto system = [&](const state& /*x*/, state& dxdt, double t) {
        latest = std::max(latest, std::abs(t));
        dxdt[0] = 1;
    };
    for (int tenths = -200; tenths <= 200; ++tenths) {
        const double end = tenths / 10.0;
        const auto check = [&](const auto& run) {
            state x(1);
            latest = 0;
            run(x, tenths < 0 ? -0.057 : 0.057);
            BOOST_TEST((std::abs(x[0] - end) < 1e-12), "to " << end);
            BOOST_TEST((latest <= std::abs(end)), "to " << end);
        };
        const auto dense = odeint::make_dense_output<odeint::runge_kutta_dopri5<state>>(1e-6, 1e-5);
        check([&](state& x, double dt) { cia::integrate_to(dense, system, x, 0, end, dt); });
        check([&](state& x, double dt) {
            cia::integrate_to(dopri5<state>(), system, x, 0, end, dt);
        });
        check([&](state& x, double dt) {
            cia::integrate_to(odeint::runge_kutta4<state>(), system, x, 0, end, dt);
        });
        check([&](state& x, double dt) {
            cia::integrate_until(dense, system, x, 0, end, dt,
                                 [](const state&, double) { return false; });
        });
    }
}

BOOST_AUTO_TEST_CASE(our_driver_tries_a_guarded_step_again) {
    const auto system = cia::guarded([](const state& x, state& dxdt, double /*t*/) {
        dxdt[0] = -10 * std::sqrt(x[0]) * std::sqrt(x[0]);
    });
    state x{1};
    cia::integrate_to(odeint::make_dense_output<odeint::runge_kutta_dopri5<state>>(1e-12, 1e-10),
                      system, x, 0, 1, 1);
    BOOST_TEST(x[0] == std::exp(-10), boost::test_tools::tolerance(1e-6));
    x[0] = -1;
    BOOST_TEST(throws<cia::non_finite_error>(
        "at t = 0", [&] { cia::integrate_to(dopri5<state>(), system, x, 0, 1, 1); }));
}

BOOST_AUTO_TEST_SUITE_END()
