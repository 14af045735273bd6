#include "../support/truth.hpp"

namespace {

constexpr double step = 0.1;

double before_start(double t, std::size_t node, std::size_t /*component*/) {
    return std::sin(3 * t + static_cast<double>(node));
}

state start_of(std::size_t nodes) {
    state x(nodes);
    for (std::size_t m = 0; m < nodes; ++m)
        x[m] = before_start(0, m, 0);
    return x;
}

using past_value = std::function<double(std::size_t node, double delay)>;
using link_term = std::function<double(std::size_t l, std::size_t m, const past_value&)>;

/// Euler's method for x' = -x + (1 / N) sum_l a_ml term, on a full list of all states.
state by_hand(const matrix& a, const link_term& term) {
    const auto nodes = static_cast<std::size_t>(a.rows());
    std::vector<state> states{start_of(nodes)};
    for (int n = 0; n < 40; ++n) {
        const past_value x = [&](std::size_t node, double delay) {
            const double place = n - delay / step;
            const auto at = [&](double k) {
                return k < 0 ? before_start(k * step, node, 0)
                             : states[static_cast<std::size_t>(k)][node];
            };
            return at(std::floor(place)) +
                   (place - std::floor(place)) * (at(std::ceil(place)) - at(std::floor(place)));
        };
        state next = states.back();
        for (std::size_t m = 0; m < nodes; ++m) {
            next[m] -= step * x(m, 0);
            for (std::size_t l = 0; l < nodes; ++l)
                if (const double weight =
                        a(static_cast<Eigen::Index>(m), static_cast<Eigen::Index>(l));
                    weight != 0)
                    next[m] += step * weight * term(l, m, x) / static_cast<double>(nodes);
        }
        states.push_back(next);
    }
    return states.back();
}

state by_library(const cia::network_system<>& system, bool rounded = false) {
    auto x = cia::make_state(system, start_of(system.size()));
    const auto stepper =
        cia::with_delays(odeint::euler<cia::network_state<>>(), {0, before_start, rounded});
    odeint::integrate_n_steps(stepper, system, x, 0.0, step, 25);
    odeint::integrate_n_steps(stepper, system, x, 25 * step, step, 15);
    return x.to_vector();
}

cia::network_system<> decaying(const cia::term<>& term) {
    return cia::make_system(cia::make_dynamics([](double x) { return -x; }), term);
}

double any_delay(std::size_t l, std::size_t m) {
    return static_cast<double>((7 * l + 13 * m) % 29) * 0.093;
}

} // namespace

BOOST_AUTO_TEST_SUITE(delayed_sums)

// Features are interpolated, and not states. So the two agree where g is linear, or delays are
// whole steps.
BOOST_AUTO_TEST_CASE(every_kind_of_delay_equals_a_naive_loop) {
    for (const cia::network& network :
         {cia::make_network(random_matrix(30, 1, true, weights::any, true)),
          cia::make_network(random_matrix(41, 3)), cia::planted_network({9, 14}, 0),
          cia::planted_network({9, 14}, 3), cia::ring_network(270, 2)}) {
        const matrix a = dense_of(network);
        const std::vector<std::size_t> labels = network.communities().labels();
        const std::size_t count = network.communities().community_count();
        matrix between = zeros(count + 1);
        for (std::size_t i = 0; i < (count + 1) * (count + 1); ++i)
            entry(between, i % (count + 1), i / (count + 1)) = any_delay(i, 1);
        for (const auto& kind : std::vector<std::pair<cia::delay, cia::link_function>>{
                 {cia::delay(0.537), [](auto, auto) { return 0.537; }},
                 {cia::delay::between_communities(between),
                  [&](auto l, auto m) {
                      return entry(between, std::min(labels[m], count), std::min(labels[l], count));
                  }},
                 {cia::delay::by_link(any_delay), any_delay}}) {
            const auto check = [&](const cia::coupling<>& coupling, bool rounded,
                                   double (*g)(double, double)) {
                const state expected =
                    by_hand(a, [&](std::size_t l, std::size_t m, const past_value& x) {
                        const double lag = kind.second(l, m);
                        return g(x(l, rounded ? std::round(lag / step) * step : lag), x(m, 0));
                    });
                const auto system = decaying(cia::couple(network, coupling, kind.first));
                BOOST_TEST(distance(by_library(system, rounded), expected) < 1e-12,
                           system.describe());
                BOOST_TEST(distance(by_library(cia::direct_sum(system), rounded), expected) <
                           1e-12);
            };
            check(cia::diffusive_coupling(), false, [](double l, double m) { return l - m; });
            check(cia::sine_coupling(), true, [](double l, double m) { return std::sin(l - m); });
        }
    }
}

BOOST_AUTO_TEST_CASE(a_saved_history_suits_another_plan) {
    const matrix a = random_matrix(41, 3);
    std::vector<cia::network_system<>> systems;
    for (const auto plan : {cia::plan_kind::communities, cia::plan_kind::plain}) {
        cia::network_options options;
        options.plan = plan;
        systems.push_back(decaying(
            cia::couple(cia::make_network(a, options), cia::sine_coupling(), cia::delay(0.5))));
    }
    const cia::delay_history<> before({0, before_start});
    const cia::delay_history<> after({0, before_start});
    state x = start_of(41);
    odeint::integrate_n_steps(cia::with_delays(odeint::euler<state>(), before), systems[0], x, 0.0,
                              step, 25);
    after.restore(before.save());
    odeint::integrate_n_steps(cia::with_delays(odeint::euler<state>(), after), systems[1], x,
                              25 * step, step, 15);
    BOOST_TEST(distance(x, by_hand(a, [](std::size_t l, std::size_t m, const past_value& at) {
                            return std::sin(at(l, 0.5) - at(m, 0));
                        })) < 1e-12);
}

BOOST_AUTO_TEST_CASE(model_files_equal_a_naive_loop) {
    const matrix a = random_matrix(25, 2, true, weights::any, true);
    const state d = uniform(25, 0, 2);
    const auto check = [&](const std::string& sum, const link_term& term) {
        const cia::model_instance run(
            cia::text_model("param d = 0\nstate x = 0\ntwice = 2 * x\nx' = -x + sum(" + sum +
                            ") / N")
                .set("d", d),
            cia::make_network(a), {0, 0, cia::summation::automatic, any_delay});
        BOOST_TEST(distance(by_library(run.system()), by_hand(a, term)) < 1e-12, sum);
    };
    check("x[j](t - length) - x",
          [](auto l, auto m, auto& x) { return x(l, any_delay(l, m)) - x(m, 0); });
    check("twice[j](t - 0.25) * x",
          [](auto l, auto m, auto& x) { return 2 * x(l, 0.25) * x(m, 0); });
    check("(x[j](t - 0.25) - x(t - d))^3",
          [&](auto l, auto m, auto& x) { return std::pow(x(l, 0.25) - x(m, d[m]), 3); });
    check("x[j](-d[j] + t) * x[j]", [&](auto l, auto, auto& x) { return x(l, d[l]) * x(l, 0); });
    check("x * (x[j](t - d - 0.1) - x[j]) + abs(x[j](t - length / 2) - x(t - 1))",
          [&](auto l, auto m, auto& x) {
              return x(m, 0) * (x(l, d[m] + 0.1) - x(l, 0)) +
                     std::abs(x(l, any_delay(l, m) / 2) - x(m, 1));
          });
}

BOOST_AUTO_TEST_CASE(layers_ignore_the_threads_and_blocks_keep_only_their_sums) {
    const cia::network network = cia::planted_network({3000, 5000}, 6);
    const auto between =
        cia::delay::between_communities((matrix(2, 2) << 0.3, 0.7, 0, 2).finished());
    const auto system = decaying(cia::couple(network, cia::sine_coupling(), between) +
                                 cia::couple(network, cia::diffusive_coupling(), cia::delay(0.2)) +
                                 cia::own_past(network, 0.33));
    BOOST_TEST(ignores_threads([&] { return by_library(system); }));

    const auto mean_field = decaying(cia::couple(cia::complete_network(20000, cia::self_loops::yes),
                                                 cia::sine_coupling(), cia::delay(1)));
    const auto stepper = cia::with_delays(odeint::euler<state>());
    state x = start_of(20000);
    odeint::integrate_n_steps(stepper, mean_field, x, 0.0, step, 3);
    BOOST_TEST(stepper.history().bytes() < 1000U);
}

BOOST_AUTO_TEST_CASE(mistakes_name_the_link_or_the_size) {
    const cia::network ring = cia::ring_network(5, 1);
    const auto on_ring = [&](const cia::delay& lag) {
        return decaying(cia::couple(ring, cia::sine_coupling(), lag));
    };
    BOOST_TEST(throws("with_delays", [&] { derivative(on_ring(cia::delay(1)), state(5)); }));
    BOOST_TEST(throws("a delay", [&] { on_ring(cia::delay(-1)); }));
    BOOST_TEST(throws("from node 3 to node 2", [&] {
        on_ring(cia::delay::by_link(
            [](std::size_t l, std::size_t) { return l == 3 ? std::nan("") : 1.0; }));
    }));
    BOOST_TEST(throws("from node 4 to node 0 has no length",
                      [&] { on_ring(cia::delay::from_lengths(cia::ring_network(4, 1), 2)); }));
    BOOST_TEST(throws(" GB", [&] { by_library(on_ring(cia::delay(1e13))); }));
}

BOOST_AUTO_TEST_SUITE_END()
