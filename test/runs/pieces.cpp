// Seeded properties of whole runs. CIA_ODEINT_SEEDS=FIRST:LAST takes other seeds.
#include "support.hpp"

#include <cstdlib>
#include <random>

namespace {

std::vector<std::uint64_t> run_seeds() {
    const char* given = std::getenv("CIA_ODEINT_SEEDS");
    const std::string range = given != nullptr ? given : "0:23";
    std::vector<std::uint64_t> seeds;
    for (auto seed = std::stoull(range); seed <= std::stoull(range.substr(range.find(':') + 1));
         ++seed)
        seeds.push_back(seed);
    return seeds;
}

/// A damped network of two components. T is its unit of time, and U and V are those of x and y.
struct random_run {
    explicit random_run(std::uint64_t number)
        : seed(number), engine(number), has_delay(number % 2 == 1), has_noise(number / 2 % 4 == 2),
          has_resets(number / 2 % 4 == 3),
          network(cia::make_network(random_matrix(8 + engine() % 30, number, true))) {
        const std::string heard =
            has_delay ? pick({"x[j](t - 0.7 * T)", "x[j](t - lag * T)", "x[j](t - 0.013 * T)",
                              "x[j](t - (lag + lag[j]) * T / 2)"})
                      : "x[j]";
        text = "param T = 1, U = 1, V = 1, c = 0, w = uniform(1, 3), lag = uniform(0.2, 0.9), at = "
               "uniform(1, 5)\n"
               "state x = U * uniform(-1, 1), y = " +
               pick({"0", "V * uniform(-1, 1)"}) + "\nu = x / U\nx' = U / T * (w * y / V - u^3 + " +
               pick({"mean(" + heard + " / U - u)", "mean(tanh(" + heard + " / U))",
                     "mean(max(0, " + heard + " / U))", "mean(sin(" + heard + " / U - u))"}) +
               ")\ny' = V / T * (-w * u - y / V / 2 + " +
               pick({"0", "cos(2 * t / T)", "3 * (t > at * T) * (t < (at + 0.17) * T)"}) + ")\n" +
               (has_noise ? "noise y = V / sqrt(T) * " + pick({"0.3", "0.2 * u"}) + "\n" : "") +
               (has_resets ? "when u > 0.3: x = -U / 2, y = y + V / 10\n" : "");
        stepper = has_noise    ? pick({"heun", "euler"})
                  : has_resets ? pick({"heun", "euler", "rk4"})
                               : pick({"dopri5", "dopri5", "bulirsch-stoer", "rk4",
                                       has_delay ? "dopri5" : "rosenbrock4"});
    }

    std::string pick(const std::vector<std::string>& choices) {
        return choices[engine() % choices.size()];
    }

    bool is_adaptive() const { return stepper != "heun" && stepper != "euler" && stepper != "rk4"; }

    cia::run_settings settings(double t_end, double unit = 1) const {
        return until(t_end * unit, stepper,
                     is_adaptive() ? std::nullopt : std::optional(0.02 * unit));
    }

    cia::run_system system(double time = 1, double first = 1, double second = 1) const {
        return model_of(text).set("T", time).set("U", first).set("V", second).on(network, {seed});
    }

    std::uint64_t seed;
    std::mt19937_64 engine;
    bool has_delay;
    bool has_noise;
    bool has_resets;
    cia::network network;
    std::string text;
    std::string stepper;
};

template <class Check>
void for_each_random_run(Check check) {
    for (const std::uint64_t seed : run_seeds()) {
        random_run run(seed);
        BOOST_TEST_CONTEXT("seed " << seed << ", " << run.stepper << ":\n" << run.text) {
            // A hundred steps may each err by the tolerance. Fixed ones differ only in rounding.
            check(run, cia::simulate(run.system(), run.settings(6)),
                  run.is_adaptive() ? 2e-6 : 1e-11);
        }
    }
}

} // namespace

BOOST_AUTO_TEST_SUITE(run_pieces)

BOOST_AUTO_TEST_CASE(a_run_in_pieces_equals_the_unbroken_one) {
    for_each_random_run([](random_run& run, const cia::run_result& whole, double allowed) {
        const cia::run_system system = run.system();
        // It is stopped and resumed.
        std::size_t steps_left = 1 + run.engine() % (whole.steps - 1);
        cia::run_hooks stopping;
        stopping.should_stop = [&] { return steps_left-- == 0; };
        const auto stopped = cia::simulate(system, run.settings(6), stopping);
        BOOST_TEST(!stopped.has_finished);
        const auto resumed = cia::simulate(system, run.settings(6), {}, &stopped.end);
        BOOST_TEST(distance(resumed.x.to_vector(), whole.x.to_vector()) <=
                   (run.is_adaptive() ? allowed : 0));
        BOOST_TEST(distance(resumed.samples, whole.samples) <= (run.is_adaptive() ? allowed : 0));
        // It ends between two steps, and is extended.
        const auto shorter = cia::simulate(system, run.settings(2.345));
        const auto extended = cia::simulate(system, run.settings(6), {}, &shorter.end);
        BOOST_TEST(distance(extended.x.to_vector(), whole.x.to_vector()) <=
                   (run.is_adaptive() ? allowed : 0));
        // New runs start from it, of which some are shorter than the delays.
        cia::run_result latest = cia::simulate(system, run.settings(0.3));
        for (const double t_end : {0.5, 2.4, 2.5, 6.0}) {
            const cia::snapshot start = latest.end.as_start();
            latest = cia::simulate(system, run.settings(t_end), {}, &start);
        }
        BOOST_TEST(distance(latest.x.to_vector(), whole.x.to_vector()) <= allowed);
        BOOST_TEST(latest.times()[0] == 2.5, boost::test_tools::tolerance(1e-12));
    });
}

BOOST_AUTO_TEST_CASE(samples_and_means_have_no_say_in_the_solution) {
    for_each_random_run([](random_run& run, const cia::run_result& whole, double allowed) {
        std::vector<cia::run_result> results;
        for (const double every : {0.06, 6.0}) {
            cia::run_settings settings = run.settings(6);
            settings.every = every;
            settings.averages = true;
            results.push_back(cia::simulate(run.system(), settings));
            BOOST_TEST(distance(results.back().x.to_vector(), whole.x.to_vector()) == 0);
        }
        BOOST_TEST(distance(results[0].means, results[1].means) == 0);
        const auto early = cia::simulate(run.system(), run.settings(2.22));
        BOOST_TEST(std::abs(results[0]["spread_x"].at(37) - early["spread_x"].back()) <= allowed);
    });
}

BOOST_AUTO_TEST_CASE(units_change_nothing) {
    for_each_random_run([](random_run& run, const cia::run_result& whole, double allowed) {
        const auto unit = [&] {
            return 1.7 * std::pow(10.0, static_cast<double>(run.engine() % 22) - 12);
        };
        const std::array units{unit(), unit(), unit()};
        state x = cia::simulate(run.system(units[0], units[1], units[2]), run.settings(6, units[0]))
                      .x.to_vector();
        for (std::size_t i = 0; i < x.size(); ++i)
            x[i] /= units[1 + i % 2];
        BOOST_TEST(distance(x, whole.x.to_vector()) <= allowed,
                   units[0] << ", " << units[1] << ", " << units[2] << ": "
                            << distance(x, whole.x.to_vector()));
    });
}

BOOST_AUTO_TEST_SUITE_END()
