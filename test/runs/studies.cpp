#include "support.hpp"

namespace {

cia::study along(const std::string& name, const state& values,
                 cia::continuation continued = cia::continuation::there) {
    return {{{name, values}}, continued};
}

} // namespace

BOOST_AUTO_TEST_SUITE(run_studies)

BOOST_AUTO_TEST_CASE(a_built_in_model_equals_its_text_and_a_system_of_ones_own) {
    const cia::network network = cia::planted_network({20, 30}, 2, 1);
    const state omega = uniform(50, -1, 1);
    const state theta = uniform(50, 0, 6, 2);
    const auto own = cia::simulate({cia::kuramoto(network, omega, 3), theta}, {5});
    BOOST_TEST(own["r"].back() == std::abs(cia::order_parameter(own.x)),
               boost::test_tools::tolerance(1e-13));
    BOOST_TEST(own.times().size() == 201U);
    for (cia::any_model model : {cia::any_model::built_in("kuramoto"),
                                 model_of("param K = 1, omega = 0\nphase theta = 0\n"
                                          "theta' = omega + K / N * sum(sin(theta[j] - theta))")}) {
        model.set("K", 3).set("omega", omega).set("theta", theta);
        BOOST_TEST(distance(cia::simulate(model.on(network), {5}).samples, own.samples) < 1e-10);
        BOOST_TEST(model.drawn().empty());
        BOOST_TEST(throws("did you mean omega", [&] { model.set("omga", 1); }));
        BOOST_TEST(throws("omega has 2 values", [&] { model.set("omega", state(2)).on(network); }));
    }
}

BOOST_AUTO_TEST_CASE(messages_name_the_settings_as_the_caller_does) {
    cia::run_settings settings = until(1, "", -1.0);
    const cia::run_system system = on_nodes("state x = 0\nx' = 1");
    BOOST_TEST(throws(": dt must be", [&] { cia::simulate(system, settings); }));
    settings.spelling = [](const std::string& member) { return "--" + member; };
    BOOST_TEST(throws(": --dt must be", [&] { cia::simulate(system, settings); }));
}

BOOST_AUTO_TEST_CASE(a_continued_run_goes_on_with_its_noise) {
    const auto result = cia::sweep(model_of("param c = 0\nstate x = 0\nx' = 0 * c\nnoise x = 1"),
                                   cia::complete_network(5), along("c", {0, 1, 2, 3}), until(1));
    const auto unbroken = cia::simulate(on_nodes("state x = 0\nx' = 0\nnoise x = 1", 5), until(4));
    BOOST_TEST(distance(result.last->x.to_vector(), unbroken.x.to_vector()) < 1e-14);
    BOOST_TEST(result.last->t == 1);
}

BOOST_AUTO_TEST_CASE(a_continued_run_has_the_past_of_the_longest_delay) {
    // x is the time since the first run began, and 0 before that.
    const auto model =
        model_of("param tau = 0\nstate x = 0, y = 0\nx' = 1\ny' = sum(tau * x[j](t - tau))");
    for (const char* stepper : {"dopri5", "rk4", "heun"}) {
        const auto result = cia::sweep(model, cia::complete_network(2),
                                       along("tau", {0, 0.5, 0, 2.5}), until(1, stepper));
        BOOST_TEST(std::abs(result.last->x(0, 1) - (0.5 * 1 + 2.5 * 1)) < 1e-8, stepper);
    }
}

BOOST_AUTO_TEST_CASE(a_start_with_too_short_a_past_is_refused) {
    auto model = model_of("param tau = 1\nstate x = 1\nx' = -x(t - tau)");
    const cia::network one = cia::complete_network(1);
    cia::run_settings settings = until(10);
    const auto first = cia::simulate(model.on(one), settings);
    settings.kept_past = 3;
    const cia::snapshot longer = cia::simulate(model.on(one), settings).end.as_start();
    const cia::snapshot shorter = first.end.as_start();
    const cia::run_system later = model.set("tau", 3).on(one);
    BOOST_TEST(
        throws("kept its past for only 1", [&] { cia::simulate(later, until(12), {}, &shorter); }));
    BOOST_TEST(
        throws("take its as_start()", [&] { cia::simulate(later, until(12), {}, &first.end); }));
    // The integral of x from 7 to 9 is x(8) - x(10).
    const double expected = 2 * delayed_decay(10, 1) - delayed_decay(8, 1);
    BOOST_TEST(std::abs(cia::simulate(later, until(12), {}, &longer).x(0) - expected) < 1e-7);
}

BOOST_AUTO_TEST_CASE(a_run_that_keeps_no_past_hands_on_none) {
    auto model = model_of("param tau = 1\nstate x = 1\nx' = -x(t - tau)");
    const cia::network one = cia::complete_network(1);
    const cia::run_system delayed = model.on(one);
    const auto first = cia::simulate(delayed, until(2));
    cia::run_settings forgetful = until(5);
    forgetful.kept_past = 0;
    const cia::snapshot start = first.end.as_start();
    for (const cia::run_result& second :
         {cia::simulate(delayed, forgetful, {}, &start),
          cia::simulate(delayed, forgetful, {}, &first.end),
          cia::simulate(model.set("tau", 0).on(one), until(5), {}, &start)}) {
        const cia::snapshot next = second.end.as_start();
        BOOST_TEST(throws("kept its past for only 0",
                          [&] { cia::simulate(delayed, until(6), {}, &next); }));
    }
    const cia::snapshot unmoved = cia::simulate(delayed, until(0)).end.as_start();
    BOOST_TEST(std::abs(cia::simulate(delayed, until(3), {}, &unmoved).x(0) + 1.0 / 6) < 1e-8);
}

BOOST_AUTO_TEST_CASE(means_are_over_time) {
    const auto model =
        model_of("param c = 0\nstate x = 1\nx' = -x / 500\nobserve wave = cos(2 * pi * t / 5)^2\n"
                 "observe pulse = (t > 701) * (t < 702)");
    cia::run_settings settings = until(1000);
    settings.every = 5;
    for (const char* stepper : {"dopri5", "bulirsch-stoer", "heun"})
        BOOST_TEST_CONTEXT(stepper) {
            settings.stepper = stepper;
            const auto table =
                cia::sweep(model, cia::complete_network(1), along("c", {0}), settings).table;
            BOOST_TEST(std::abs(table["mean_x"][0] - (std::exp(-1) - std::exp(-2))) < 2e-8);
            BOOST_TEST(std::abs(table["wave"][0] - 0.5) < 1e-4);
            BOOST_TEST(std::abs(table["pulse"][0] - 0.002) <
                       (settings.stepper == "heun" ? 3e-4 : 1e-10));
        }
}

BOOST_AUTO_TEST_CASE(means_follow_phases_that_turn_many_times_in_a_step) {
    const auto model =
        model_of("param f = 1\nphase a = 0\na' = 2 * pi * f\nobserve c = average(cos(a)^2)");
    const cia::study plan =
        along("f", {1, 2, 3, 5, 12.5, 25, 125.0 / 7, 125.0 / 3}, cia::continuation::none);
    for (const cia::run_settings& settings :
         {until(200), until(200, "euler", 0.008), until(200, "rk4", 0.008)})
        for (const double mean :
             cia::sweep(model, cia::complete_network(1), plan, settings).table["c"])
            BOOST_TEST(std::abs(mean - 0.5) < 5e-4, settings.stepper << ": " << mean);
}

BOOST_AUTO_TEST_CASE(a_long_run_takes_its_means_at_a_stride_and_still_resumes) {
    const cia::run_system system = on_nodes("state x = 0, y = 1\nx' = y\ny' = -x");
    cia::run_settings settings = until(30.005, "rk4", 0.01);
    settings.averages = true;
    const auto whole = cia::simulate(system, settings);
    BOOST_TEST(std::abs(whole.means[0] - (std::cos(15.0025) - std::cos(30.005)) / 15.0025) < 2e-5);
    int left = 2001;
    cia::run_hooks stopping;
    stopping.should_stop = [&] { return left-- == 0; };
    const cia::snapshot saved = cia::simulate(system, settings, stopping).end;
    BOOST_TEST(cia::simulate(system, settings, {}, &saved).means == whole.means);
}

BOOST_AUTO_TEST_CASE(a_stopped_study_has_its_table_so_far_and_resumes) {
    auto model = model_of("param K = 0\nphase a = uniform(0, 6)\na' = 1 + K * mean(sin(a[j](t - "
                          "0.75) - a))\nnoise a = 0.1");
    const cia::network network = cia::complete_network(10);
    const cia::study plan = along("K", {0, 1, 2}, cia::continuation::there_and_back);
    const auto whole = cia::sweep(model, network, plan, until(3));
    for (const int steps : {1, 45, 63, 92, 170}) {
        int left = steps;
        cia::sweep_hooks stopping;
        stopping.should_stop = [&] { return --left < 0; };
        const auto stopped = cia::sweep(model, network, plan, until(3), stopping);
        BOOST_TEST(!stopped.has_finished);
        BOOST_TEST(stopped.table.rows() == static_cast<std::size_t>(steps / 31));
        const auto resumed = cia::sweep(model, network, plan, until(3), {}, &stopped.progress);
        BOOST_TEST(resumed.table.values == whole.table.values);
    }
    BOOST_TEST(throws("cannot be extended",
                      [&] { cia::sweep(model, network, plan, until(4), {}, &whole.progress); }));
    BOOST_TEST(throws("another plan", [&] {
        cia::sweep(model, network, along("K", {0, 1.5, 2}, plan.continued), until(3), {},
                   &whole.progress);
    }));
    BOOST_TEST(whole.table["direction"] == (state{1, 1, 1, -1, -1, -1}));
}

BOOST_AUTO_TEST_CASE(the_loop_of_delayed_kuramoto_is_there) {
    // By Yeung and Strogatz (1999), with omega = pi / 2 and a delay of 2, incoherence is stable at
    // K = 1.2, and so is synchrony.
    auto model = model_of(
        "param K = 0\nphase a = uniform(0, 2 * pi)\na' = pi / 2 + K * mean(sin(a[j](t - 2) - a))");
    const auto table =
        cia::sweep(model, cia::complete_network(60),
                   along("K", cia::evenly_spaced(1.2, 3, 4), cia::continuation::there_and_back),
                   until(100, "rk4"))
            .table;
    BOOST_TEST(table["r"].front() < 0.1);
    BOOST_TEST(table["r"].back() > 0.99);
}

BOOST_AUTO_TEST_SUITE_END()
