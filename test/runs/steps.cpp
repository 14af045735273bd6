#include "support.hpp"

BOOST_AUTO_TEST_SUITE(run_steps)

BOOST_AUTO_TEST_CASE(no_step_passes_over_a_pulse_however_it_is_written) {
    const double root_of_pi = std::sqrt(std::acos(-1.0));
    const std::vector<std::pair<std::string, double>> pulses{
        {"(t > 51) * (t < 52)", 1},
        {"(t >= 50) - (t >= 50.001)", 0.001},
        {"(t > 0) * (t <= 0.5)", 0.5},
        {"abs(t - 500) < 0.25", 0.5},
        {"(t - 333)^2 < 0.01", 0.2},
        {"t * t - 666 * t + 333^2 < 0.25", 1},
        {"max(0, 1 - abs(t - 51.3))", 1},
        {"wrap(t, 100) > 49.9", 1},
        {"sin(2 * pi * t / 250) > 0.9999", 4 * 250 * std::acos(0.9999) / std::acos(-1.0)},
        {"exp(-((t - 51.7) / 0.01)^2)", 0.01 * root_of_pi},
        {"2^(-((t - 51.7) / 0.01)^2)", 0.01 * root_of_pi / std::sqrt(std::log(2.0))},
        {"(t < 3) * sin(t)^10000", root_of_pi * std::exp(std::lgamma(5000.5) - std::lgamma(5001))},
        {"tanh((t - 51) / 0.01) - tanh((t - 51.5) / 0.01)", 1},
        {"(t > 7) * (t < 7 + pi / 1000) * sin(1000 * (t - 7))", 0.002}};
    for (const auto& [pulse, area] : pulses)
        for (const char* stepper : {"dopri5", "bulirsch-stoer", "rosenbrock4"}) {
            const auto result =
                cia::simulate(on_nodes("state x = 0\nx' = " + pulse), until(1000, stepper));
            BOOST_TEST(std::abs(result.x(0) / area - 1) < 1e-6,
                       pulse << " by " << stepper << ": " << result.x(0));
        }
}

BOOST_AUTO_TEST_CASE(a_fraction_is_found_where_its_tails_are_below_the_tolerance) {
    const auto result =
        cia::simulate(on_nodes("state x = 1\nx' = 1 / (1 + ((t - 333) / 0.01)^8)"), until(1000));
    const double eighth = std::acos(-1.0) / 8;
    BOOST_TEST(std::abs(result.x(0) - 1 - 0.02 * eighth / std::sin(eighth)) < 2e-7);
}

BOOST_AUTO_TEST_CASE(the_tail_of_a_stimulus_does_not_fill_the_history) {
    const auto system = on_nodes("state x = 0\nx' = -x + exp(-(t - 30)^2) - 0.5 * x(t - 3)");
    std::size_t most = 0;
    cia::run_hooks watching;
    watching.wants_snapshot = [calls = 0]() mutable { return ++calls % 20 == 0; };
    watching.on_snapshot = [&](const cia::snapshot& saved, bool) {
        most = std::max(most, saved["past"].size());
    };
    BOOST_TEST(cia::simulate(system, until(100), watching).steps < 3000U);
    BOOST_TEST(most < 20000U);
}

BOOST_AUTO_TEST_CASE(a_resumed_run_warns_of_a_pulse_that_its_step_will_miss) {
    const auto system = on_nodes("state x = 0\nx' = (t > 30.02) * (t < 30.07)");
    const auto begun = cia::simulate(system, until(20, "heun"));
    BOOST_TEST(has_note(cia::simulate(system, until(50, "heun"), {}, &begun.end).notes,
                        "a pulse or a wave ahead"));
}

BOOST_AUTO_TEST_CASE(each_node_and_sender_may_have_its_own_pulse) {
    const state onsets = uniform(30, 1, 900);
    auto model =
        model_of("param onset = 0\nstate x = 0, y = 0\non = (t > onset) * (t < onset + 0.01)\n"
                 "x' = on\ny' = sum(on[j])");
    const auto result =
        cia::simulate(model.set("onset", onsets).on(cia::complete_network(30)), until(1000));
    for (std::size_t node = 0; node < 30; ++node) {
        BOOST_TEST(std::abs(result.x(node, 0) - 0.01) < 1e-10);
        BOOST_TEST(std::abs(result.x(node, 1) - 0.29) < 1e-9);
    }
    BOOST_TEST(result.steps < 300U);
}

BOOST_AUTO_TEST_CASE(a_brief_pulse_is_heard_after_its_delay) {
    const auto system =
        on_nodes("state x = 0, y = 0\nx' = (t > 51) - 2 * (t > 51.01) + (t > 51.02)\n"
                 "y' = x(t - 33)");
    BOOST_TEST(std::abs(cia::simulate(system, until(1000)).x(0, 1) / 1e-4 - 1) < 1e-5);
}

BOOST_AUTO_TEST_CASE(a_system_of_ones_own_states_its_switches_or_a_longest_step) {
    const auto pulse =
        cia::make_dynamics([](double, double t) { return t > 51 && t < 52 ? 1.0 : 0.0; });
    cia::run_system system(cia::make_system(cia::complete_network(1), pulse), {0.0});
    cia::run_settings settings = until(1000);
    settings.max_step = 0.5;
    const auto capped = cia::simulate(system, settings);
    BOOST_TEST(std::abs(capped.x(0) - 1) < 1e-5);
    BOOST_TEST(capped.steps >= 2000U);
    system.switching_times = {52, 51};
    BOOST_TEST(std::abs(cia::simulate(system, until(1000)).x(0) - 1) < 1e-12);
}

BOOST_AUTO_TEST_CASE(the_tolerance_follows_each_component_down_and_up) {
    for (const char* stepper : {"dopri5", "bulirsch-stoer", "rosenbrock4"})
        BOOST_TEST_CONTEXT(stepper) {
            const auto small = cia::simulate(
                on_nodes("state q = 1e-12, p = 0, big = 1e6\nq' = p\np' = -q\nbig' = 0"),
                until(300, stepper));
            BOOST_TEST(std::abs(small.x(0, 0) / 1e-12 - std::cos(300.0)) < 1e-4);
            const auto trough =
                cia::simulate(on_nodes("state x = 1\nx' = (t - 20) * x / 2"), until(40, stepper));
            BOOST_TEST(std::abs(trough.x(0) - 1) < 1e-4); // It has been as small as exp(-100).
        }
    cia::run_settings loose = until(300);
    loose.absolute_tolerance = 1e-8;
    BOOST_TEST(cia::simulate(on_nodes("state q = 1e-12, p = 0\nq' = p\np' = -q"), loose).steps <
               300U);
}

BOOST_AUTO_TEST_CASE(an_outlier_does_not_loosen_the_tolerance_of_the_others) {
    state start(1000, 1.0);
    state speed(1000, 5.0);
    start[0] = 1e6;
    speed[0] = 0;
    auto model = model_of("param w = 0\nstate q = 0, p = 0\nq' = w * p\np' = -w * q");
    model.set("q", start).set("w", speed);
    const auto result = cia::simulate(model.on(cia::complete_network(1000)), until(50));
    BOOST_TEST(std::abs(result.x(1, 0) - std::cos(250.0)) < 5e-5);
}

BOOST_AUTO_TEST_CASE(steps_stay_long_where_a_component_ends_in_rounding) {
    const std::vector<std::string> models{
        std::string("param P = uniform(-0.1, 0.1)\nphase a = 0\nstate v = 0\na' = v\n"
                    "v' = P - mean(P[j]) * (N - 1) / N - P / N - v + mean(sin(a[j] - a))"),
        "state v = uniform(0, 1)\nS(u) = 1 / (1 + exp(2 - u))\nv' = S(v) - S(0) - v",
        "state x = uniform(1, 2), y = 0\nx' = cos(t)\ny' = (x + 0.1)^2 - x^2 - 0.2 * x - 0.01",
        std::string("phase a = 0.5\nstate v = 0\na' = v\nv' = -v / 10 + sum(sin(a[j] - a)) / 10 + "
                    "(0.1 + a) - a - 0.1"),
        "state x = 1\nx' = 1e-12 * sin(1e5 * t)",
        "state x = uniform(1, 2)\nx' = mean(x[j] - x) - x(t - 0.2) + 1",
        "state a = 0, b = 0, c = 0, d = 0\na' = 1 - a\nb' = a^4 - b\nc' = b^4 - c\nd' = c - d"};
    for (const std::string& text : models)
        BOOST_TEST(cia::simulate(on_nodes(text, 20), until(300)).steps < 3000U, text);
}

BOOST_AUTO_TEST_CASE(a_jump_is_passed_where_a_component_is_near_zero) {
    for (const double unit : {1e-12, 1.0, 1e12}) {
        auto model = model_of("param u = 1\nstate c = 0, s = 0\nc' = 1\ns' = u * (c > 30.3)");
        const auto result =
            cia::simulate(model.set("u", unit).on(cia::complete_network(1)), until(40));
        BOOST_TEST(std::abs(result.x(0, 1) / unit - 9.7) < 1e-5, unit);
    }
    BOOST_TEST(throws<std::runtime_error>("shrank to nothing at t = ", [] {
        cia::simulate(on_nodes("state x = 1\nx' = x^2"), until(2));
    }));
}

BOOST_AUTO_TEST_CASE(the_default_step_suits_the_model) {
    const auto run = [](const std::string& text, cia::run_settings settings) {
        settings.stepper = "heun";
        return cia::simulate(on_nodes(text, 3), settings);
    };
    const auto usual = run("state x = 1\nx' = -9 * x", until(2));
    BOOST_TEST(usual.dt == 0.1);
    BOOST_TEST(usual.notes.empty());
    const std::vector<std::pair<std::string, double>> fast{
        {"state x = 1\nx' = -12 * x", 12},
        {"state x = 1e-9, v = 0\nx' = v\nv' = -1e4 * x", 100},
        {"state x = uniform(0, 1)\nx' = 20 * sum(x[j] - x)", 60},
        {"state x = 1\nx' = -50 * x(t - 0.01)", 50},
        {"state x = 1\nx' = 50 * (x(t - 1) - x)", 50},
        {"state x = 0\nx' = cos(200 * t)", 200},
        {"state x = 0\nx' = (t > 1) * (t < 1.02)", 157},
        {"state x = 0\nx' = t < 0.02", 50},
        {"state x = 0\nx' = 0\nnoise x = (t > 1) * (t < 1.02)", 157}};
    for (const auto& [text, rate] : fast)
        BOOST_TEST_CONTEXT(text) {
            const auto result = run(text, until(2));
            BOOST_TEST(result.dt * rate <= 0.1001);
            BOOST_TEST(result.dt * rate > 0.03);
            BOOST_TEST(has_note(result.notes, "note: the model's fastest time scale"));
            const auto given = run(text, until(2, "", 0.1));
            BOOST_TEST(given.dt == 0.1);
            BOOST_TEST(has_note(given.notes, "warning: "));
        }
    BOOST_TEST(std::abs(run("state x = 1\nx' = -1e9 * x", until(5e-9)).x(0) - std::exp(-5)) < 1e-5);
    BOOST_TEST(run("state x = 0\nx' = (x(t - 1) > 0) - x", until(2)).dt == 0.1);
    for (const char* edge :
         {"tanh((t - 1) / 1e-4)", "(t > 0.3) + (t > 0.301)", "1 / (1 + exp((1 - t) / 1e-4))"})
        BOOST_TEST(run("state x = 0\nx' = " + std::string(edge), until(2)).dt == 0.1, edge);
    BOOST_TEST(has_note(run("state x = 0\nx' = (t > 1) * (t < 1 + 1e-7)", until(2)).notes,
                        "time scale of only 3.18e-08"));
    cia::run_system listed = on_nodes("state x = 0\nx' = 1");
    listed.switching_times = {1.03, 1.05};
    BOOST_TEST(cia::simulate(listed, until(2, "rk4")).dt == 0.0005);
    auto spins = cia::any_model::built_in("bornholdt-rohlf").on(cia::complete_network(500));
    BOOST_TEST(cia::simulate(spins, until(2)).steps == 20U);
}

BOOST_AUTO_TEST_CASE(a_default_step_that_stops_suiting_gets_a_warning) {
    const auto notes_of = [](const std::string& text, const char* stepper) {
        return cia::simulate(on_nodes(text), until(20, stepper)).notes;
    };
    const std::string quickening = "state x = 1, c = 0\nc' = 1\nx' = 1 - c * x * ";
    BOOST_TEST(has_note(notes_of(quickening + "1.2", "heun"), "are unstable"));
    BOOST_TEST(notes_of(quickening + "1.2", "rk4").empty());
    BOOST_TEST(has_note(notes_of(quickening + "0.2", "adams-bashforth"), "are unstable"));
    BOOST_TEST(has_note(notes_of("state x = 1\nx' = -5 * x", "adams-bashforth"), "steps of 0.005"));
    BOOST_TEST(
        has_note(notes_of("phase a = 0\na' = 63 + sin(a)", "heun"), "the phases turn by 6.3"));
}

BOOST_AUTO_TEST_CASE(a_timed_reset_keeps_the_default_step) {
    const std::string dose = "state c = 0\nc' = -0.1 * c\nwhen abs(t - 10) < ";
    const auto once = cia::simulate(on_nodes(dose + "0.05: c = c + 100"), until(20));
    BOOST_TEST(std::abs(once.x(0) - 100 * std::exp(-1)) < 1e-3);
    BOOST_TEST(once.notes.empty());
    BOOST_TEST(
        has_note(cia::simulate(on_nodes(dose + "0.01: c = 1"), until(20)).notes, "may miss it"));
}

BOOST_AUTO_TEST_CASE(phases_in_cycles_stay_locked_as_they_wind_up) {
    auto model = model_of("param f = 0\nstate p = 0\np' = f + sum(sin(2 * pi * (p[j] - p)))");
    model.set("f", state{5000, 5001}).set("p", state{1e6, 1e6});
    const auto result = cia::simulate(model.on(cia::complete_network(2)), until(200));
    BOOST_TEST(std::abs(result.x(1) - result.x(0) - 1.0 / 12) < 1e-4);
    BOOST_TEST(result.names[0] == "mean_p");
}

BOOST_AUTO_TEST_CASE(any_number_of_delays_meets_the_tolerance) {
    for (const std::size_t count : {40U, 400U})
        for (const char* stepper : {"dopri5", "bulirsch-stoer"}) {
            const state delays = uniform(count, 0.5, 1.5);
            auto model = model_of("param tau = 1\nstate x = 1\nx' = -x(t - tau)");
            const auto result = cia::simulate(
                model.set("tau", delays).on(cia::complete_network(count)), until(5, stepper));
            double error = 0;
            for (std::size_t node = 0; node < count; ++node)
                error = std::max(error, std::abs(result.x(node) - delayed_decay(5, delays[node])));
            BOOST_TEST(error < 1e-7, count << " by " << stepper << ": " << error);
        }
    const auto driven = on_nodes("state x = 0, y = 0\nx' = cos(5 * t)\ny' = x(t - 3)");
    BOOST_TEST(std::abs(cia::simulate(driven, until(100, "bulirsch-stoer")).x(0, 1) -
                        (1 - std::cos(485.0)) / 25) < 1e-6);
}

BOOST_AUTO_TEST_CASE(kinks_and_jumps_of_a_delayed_feature_meet_the_tolerance) {
    const state offsets = uniform(12, 0.1, 1.9);
    auto model = model_of("state x = 0, y = 0, z = 0\nx' = -1\ny' = sum(max(0, x[j](t - 1)))\n"
                          "z' = sum(x[j](t - 1) > 0)");
    const auto result =
        cia::simulate(model.set("x", offsets).on(cia::complete_network(12)), until(4));
    double ramps = 0;
    double steps = 0;
    for (std::size_t node = 1; node < 12; ++node) {
        ramps += offsets[node] + offsets[node] * offsets[node] / 2;
        steps += 1 + offsets[node];
    }
    BOOST_TEST(std::abs(result.x(0, 1) / ramps - 1) < 2e-7);
    BOOST_TEST(std::abs(result.x(0, 2) / steps - 1) < 2e-7);
    BOOST_TEST(result.end["past"].size() < 500000U);
}

BOOST_AUTO_TEST_CASE(resets_do_not_bias_what_is_delayed) {
    const std::string firing = "state v = 0, s = 0, y = 0\nv' = 1\ns' = -10 * s\n"
                               "when v >= 0.9999: v = -100, s = s + 10\ny' = ";
    const std::vector<std::pair<std::string, double>> heard{{"s(t - 0.5)", 1},
                                                            {"s(t - 0.503)", 1},
                                                            {"s(t - 0.508)", 1},
                                                            {"s(t - 0.004)", 1},
                                                            {"s(t - 0.5)^2", 5},
                                                            {"sum(s[j](t - 0.507))", 2},
                                                            {"sum(s[j](t - 0.5 - 0.002 * N))", 2}};
    for (const auto& [sum, total] : heard)
        for (const char* stepper : {"heun", "rk4"}) {
            const double y =
                cia::simulate(on_nodes(firing + sum, 3), until(5, stepper, 0.01)).x(0, 2);
            BOOST_TEST(std::abs(y / total - 1) < 0.007, sum << " by " << stepper << ": " << y);
        }
}

BOOST_AUTO_TEST_CASE(a_stage_beyond_the_threshold_leaves_no_trace) {
    // With exact event times, this neuron fires 41 times, and stays below 0.
    const auto neuron = on_nodes("state v = -70, w = 0, n = 0, y = 0\nv' = (2 * exp((min(v, 0) + "
                                 "50) / 2) - v - 40 - w) / 10\n"
                                 "w' = (0.2 * (v + 70) - w) / 100\nn' = 0\ny' = v(t - 1) / "
                                 "1000\nwhen v >= 0: v = -70, w = w + 1, n = n + 1");
    for (const char* stepper : {"euler", "heun", "rk4"}) {
        const auto result = cia::simulate(neuron, until(1000, stepper, 0.01));
        BOOST_TEST(std::abs(result.x(0, 2) - 41) <= 1, stepper);
        BOOST_TEST(std::abs(result.x(0, 3) + 56) < 4, stepper << ": " << result.x(0, 3));
    }
}

BOOST_AUTO_TEST_CASE(a_reset_that_only_corrects_leaves_the_stages_alone) {
    const auto circle = on_nodes("state x = 1, y = 0\nx' = -y\ny' = x\nr = sqrt(x^2 + y^2)\nwhen r "
                                 "> 0: x = x / r, y = y / r");
    BOOST_TEST(std::abs(cia::simulate(circle, until(20, "rk4")).x(0) - std::cos(20.0)) < 2e-5);
}

BOOST_AUTO_TEST_CASE(notes_name_what_may_go_wrong) {
    const auto notes_of = [](const std::string& text, double t_end) {
        cia::run_hooks until_told;
        bool is_told = false;
        until_told.on_note = [&](const std::string&) { is_told = true; };
        until_told.should_stop = [&] { return is_told; };
        return cia::simulate(on_nodes(text, 2), until(t_end), until_told).notes;
    };
    BOOST_TEST(
        has_note(notes_of("state x = 0\nx' = 1\nwhen x >= 1: x = 0\nwhen x >= 1: x = x + 5", 1),
                 "on line 4 overrides that on line 3 for x"));
    BOOST_TEST(has_note(notes_of("state x = 0\nx' = 1e6 * (cos(t) - x)", 100), "seems stiff"));
    BOOST_TEST(has_note(notes_of("state x = 1, y = 0\nx' = x / 10\ny' = x * (1 - y)", 300),
                        "seems to run away"));
    BOOST_TEST(has_note(notes_of("state x = 1\nx' = 1 - 2 * (x > 0.5)", 5), "seem to jump"));
    BOOST_TEST(has_note(notes_of("state x = 1\nx' = -x", 400), "below 1e-40 of its peak"));
    BOOST_TEST(has_note(notes_of("param a = uniform(0, 1)\nstate x = 0\nx' = sum(t > a + a[j])", 5),
                        "from link to link"));
}

BOOST_AUTO_TEST_SUITE_END()
