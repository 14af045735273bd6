#include "../support/truth.hpp"

#include <complex>
#include <set>

BOOST_AUTO_TEST_SUITE(models)

struct fixture {
    matrix a = random_matrix(75, 1, true, weights::few, true);
    cia::network network = cia::make_network(a);
    state omega = uniform(75, -1, 1, 2);

    /// The derivative must be `own(x_m, m, c)` plus twice the sum of `g`.
    void check(const cia::network_system<>& system,
               const std::function<double(const double*, std::size_t, std::size_t)>& own,
               const std::function<double(const double*, const double*, std::size_t)>& g) const {
        const state x = uniform(system.size(), -2, 2);
        state expected = dense_sum(a, x, g);
        const std::size_t width = system.dimension();
        for (std::size_t i = 0; i < x.size(); ++i)
            expected[i] = 2 * expected[i] + own(&x[i - i % width], i / width, i % width);
        BOOST_TEST(distance(derivative(system, x), expected) < 1e-13);
        BOOST_TEST(distance(derivative(cia::direct_sum(system), x), expected) < 1e-13);
        BOOST_TEST(jacobian_error(system, x) < 1e-7);
    }
};

BOOST_FIXTURE_TEST_CASE(each_model_has_its_equation, fixture) {
    const auto rotation = [&](auto /*x*/, auto m, auto /*c*/) { return omega[m]; };
    const auto difference = [](auto l, auto m, auto c) { return l[c] - m[c]; };
    check(cia::kuramoto(network, omega, 2, 0.3), rotation,
          [](auto l, auto m, auto) { return std::sin(*l - *m - 0.3); });
    check(cia::kuramoto_harmonics(network, omega, {{1, 0.5}, {0, 0, 0.1}}, 2), rotation,
          [](auto l, auto m, auto) {
              return std::sin(*l - *m) + 0.5 * std::sin(2 * (*l - *m)) +
                     0.1 * std::cos(3 * (*l - *m));
          });
    check(
        cia::kuramoto_inertia(network, omega, 2, 0.5),
        [&](auto x, auto m, auto c) { return c == 0 ? x[1] : omega[m] - 0.5 * x[1]; },
        [](auto l, auto m, auto c) { return c == 0 ? 0 : std::sin(*l - *m); });
    check(
        cia::desai_zwanzig(network, 2), [](auto x, auto, auto) { return *x - std::pow(*x, 3); },
        difference);
    check(
        cia::desai_zwanzig(
            network, [](double x) { return std::sinh(x); }, 2),
        [](auto x, auto, auto) { return -std::sinh(*x); }, difference);
    check(
        cia::fitzhugh_nagumo(network, 2, {0.1, 0.2, 0.3, 0.4}),
        [](auto x, auto, auto c) {
            return c == 0 ? x[0] - std::pow(x[0], 3) / 3 + x[1] + 0.4
                          : -0.1 * (x[0] - 0.2 + 0.3 * x[1]);
        },
        difference);
    check(
        cia::van_der_pol(network, 2, 0.1, cia::coupled_components::y),
        [](auto x, auto, auto c) {
            return c == 0 ? x[0] - std::pow(x[0], 3) / 3 + x[1] : -0.1 * x[0];
        },
        [](auto l, auto m, auto c) { return c == 0 ? 0 : l[1] - m[1]; });
    check(
        cia::hopfield(network, 2, 0.1), [](auto x, auto, auto) { return 0.1 - *x; },
        [](auto l, auto, auto) { return std::tanh(*l); });
    check(
        cia::hegselmann_krause(network, 2, 0.7), [](auto, auto, auto) { return 0.0; },
        [](auto l, auto m, auto) { return std::abs(*l - *m) <= 0.7 ? *l - *m : 0; });
}

BOOST_AUTO_TEST_CASE(kuramoto_is_right_for_huge_phases_and_every_size) {
    for (const double centre : {0.0, 1e9, -3e10, 1e15})
        for (const std::size_t size : {1U, 2U, 3U, 5U, 17U, 257U}) {
            const state theta = uniform(size, centre - 20, centre + 20);
            BOOST_TEST(
                distance(derivative(cia::kuramoto(cia::complete_network(size), state(size)), theta),
                         scalar_sum(matrix::Ones(static_cast<Eigen::Index>(size),
                                                 static_cast<Eigen::Index>(size)),
                                    theta, [](double l, double m) {
                                        return std::sin(l) * std::cos(m) -
                                               std::cos(l) * std::sin(m);
                                    })) < 2e-15);
        }
}

BOOST_AUTO_TEST_CASE(lorentzian_frequencies_lock_as_theory_says) {
    constexpr std::size_t size = 4000;
    state omega(size);
    for (std::size_t m = 0; m < size; ++m) // Half width 0.5, so Kc = 1.
        omega[m] = 0.5 * std::tan(M_PI * ((static_cast<double>(m) + 0.5) / size - 0.5));
    const cia::network all = cia::complete_network(size, cia::self_loops::yes);
    for (const double strength : {0.5, 1.5, 3.0}) {
        state theta(size);
        const cia::order_recorder recorder(all);
        odeint::integrate_const(odeint::runge_kutta4<state>(), cia::kuramoto(all, omega, strength),
                                theta, 0.0, 50.0, 0.05, recorder);
        double mean = 0;
        for (std::size_t step = 500; step < 1000; ++step)
            mean += std::abs(recorder.records().at(step).global) / 500;
        BOOST_TEST(std::abs(mean - std::sqrt(std::max(0.0, 1 - 1 / strength))) <
                   (strength > 1 ? 0.005 : 0.03));
    }
}

/// The sum of weight(l1..ln) sin(...) over all tuples, written out.
double tuple_sum(const state& x, const std::vector<int>& c, std::size_t m,
                 std::vector<std::size_t> chosen,
                 const std::function<double(const std::vector<std::size_t>&)>& weight) {
    double sum = 0;
    if (chosen.size() + 1 == c.size()) {
        for (std::size_t k = 0; k < chosen.size(); ++k)
            sum += c[k] * x[chosen[k]];
        return weight(chosen) * std::sin(sum + c.back() * x[m]);
    }
    chosen.push_back(0);
    for (; chosen.back() < x.size(); ++chosen.back())
        sum += tuple_sum(x, c, m, chosen, weight);
    return sum;
}

const std::vector<std::vector<int>> tuple_weights{
    {1, -1}, {1, 1, -2}, {1, -1, 1, -1}, {3, 0, -5, 7}, {2, -1, -1, 1, 0}};

BOOST_AUTO_TEST_CASE(higher_order_equals_the_literal_sum) {
    const state x = uniform(9, -4, 4);
    for (matrix a : {matrix(matrix::Ones(9, 9)), random_matrix(9, 2, true, weights::few)})
        for (const std::vector<int>& c : tuple_weights) {
            state expected(9);
            for (std::size_t m = 0; m < 9; ++m)
                expected[m] = 2 * tuple_sum(x, c, m, {}, [&](const auto& partners) {
                                  double product = 1;
                                  for (const std::size_t l : partners)
                                      product *= entry(a, m, l) / 9;
                                  return product;
                              });
            const auto system = cia::kuramoto_higher_order(cia::make_network(a), state(9), 2, c);
            BOOST_TEST(distance(derivative(system, x), expected) < 1e-14);
            BOOST_TEST(jacobian_error(system, x) < 1e-7);
        }
}

BOOST_AUTO_TEST_CASE(a_hypergraph_equals_the_literal_sum) {
    const std::vector<int> block{0, 1, 0, 0, -1, 0, 1, 0, 0, 1};
    const std::vector<cia::hyperedge> added{
        {4, 1}, {0, 1, 2}, {2, 1, 0}, {1, 4, 6, 9}, {0, 2, 4, 6, 8}};
    const std::vector<cia::hyperedge> removed{{0, 2}, {1, 6, 9}, {0, 3, 5, 7}, {0, 2, 3, 5, 8}};
    const cia::hypergraph edges(block, added, removed);
    const state x = uniform(10, -4, 4);
    const auto is_edge = [&](std::vector<std::size_t> nodes, std::size_t m) {
        nodes.push_back(m);
        const std::set<std::size_t> members(nodes.begin(), nodes.end());
        const auto listed = [&](const auto& list) {
            return std::any_of(list.begin(), list.end(), [&](const auto& e) {
                return std::set(e.begin(), e.end()) == members;
            });
        };
        const bool inside = std::all_of(nodes.begin(), nodes.end(), [&](std::size_t l) {
            return block[l] == block[m] && block[m] >= 0;
        });
        return members.size() == nodes.size() && (listed(added) || (inside && !listed(removed)))
                   ? 1.0
                   : 0.0;
    };
    const cia::network ring = cia::ring_network(10, 1);
    for (const std::vector<int>& c : tuple_weights) {
        state expected =
            scalar_sum(dense_of(ring), x, [](double l, double m) { return std::sin(l - m); });
        for (std::size_t m = 0; m < 10; ++m)
            expected[m] +=
                30 * std::pow(0.1, c.size() - 1) *
                tuple_sum(x, c, m, {}, [&](const auto& partners) { return is_edge(partners, m); });
        const auto system = cia::kuramoto_higher_order(edges, state(10), 30, c) +
                            cia::couple(ring, cia::sine_coupling());
        BOOST_TEST(distance(derivative(system, x), expected) < 1e-13);
        BOOST_TEST(jacobian_error(system, x) < 1e-7);
    }
    BOOST_TEST(throws("node 1 twice", [] { return cia::hypergraph(3, {{1, 1}}); }));
    BOOST_TEST(throws("does not lie within a block", [&] {
        return cia::hypergraph(block, {}, {{0, 1}});
    }));
    BOOST_TEST(throws("there are none", [] {
        cia::couple(cia::hypergraph(3, {{0, 1}}), {1, 1, -2});
    }));
}

BOOST_AUTO_TEST_CASE(bounded_confidence_is_exact_on_ties_clusters_and_outliers) {
    const cia::network network = cia::planted_network({400, 600}, 4);
    const matrix a = dense_of(network);
    state ties = uniform(1000, 0, 30);
    for (double& x : ties)
        x = 0.1 * std::floor(x);
    state clusters = uniform(1000, 0, 1e-9);
    for (std::size_t m = 0; m < 1000; m += 3)
        clusters[m] += 0.2;
    state outliers = uniform(1000, 0, 1);
    outliers[3] = -1e15;
    outliers[4] = 1e300;
    const auto system = cia::hegselmann_krause(network);
    BOOST_TEST(system.describe().find("2 blocks") == 0U);
    for (const state& x : {ties, clusters, outliers, state(1000, 1e6)})
        BOOST_TEST(distance(derivative(system, x), scalar_sum(a, x, [](double l, double m) {
                                return std::abs(l - m) <= 0.2 ? l - m : 0;
                            })) < 1e-14);
    outliers[5] = NAN;
    BOOST_TEST(std::isnan(derivative(system, outliers)[5]));
}

BOOST_AUTO_TEST_CASE(bornholdt_rohlf_takes_the_sign) {
    const matrix a = random_matrix(60, 3);
    state v = uniform(60, -1, 1);
    for (double& spin : v)
        spin = std::round(1.4 * spin);
    state expected = v;
    std::size_t calls = 0;
    cia::iterate(cia::bornholdt_rohlf<>(cia::make_network(a), -1, 0), v, 4,
                 [&](const state& now, double step) {
                     BOOST_TEST(step == static_cast<double>(calls++));
                     BOOST_TEST(now == expected);
                     const state field = scalar_sum(
                         a, now, [](double l, double /*m*/) { return l; },
                         cia::normalisation::none);
                     for (std::size_t m = 0; m < 60; ++m)
                         expected[m] = field[m] > now[m] ? 1 : field[m] < now[m] ? -1 : 0;
                 });
    BOOST_TEST(calls == 5U);
}

BOOST_AUTO_TEST_CASE(bornholdt_rohlf_has_normal_reproducible_noise) {
    const auto run = [](std::uint64_t seed) {
        state v(100000, 1.0);
        cia::iterate(cia::bornholdt_rohlf<>(cia::ring_network(100000, 0), 1, 2, seed), v, 1);
        return v;
    };
    const state v = run(1);
    BOOST_TEST(std::abs(std::accumulate(v.begin(), v.end(), 0.0) / 1e5 -
                        std::erf(0.5 / std::sqrt(2))) < 0.01);
    BOOST_TEST(ignores_threads([&] { return run(1); }));
    BOOST_TEST((run(2) != v));
}

BOOST_AUTO_TEST_CASE(bad_parameters_are_named) {
    const cia::network three = cia::complete_network(3);
    BOOST_TEST(throws("omega has 2 values, but the network has 3", [&] {
        cia::kuramoto(three, {1, 2});
    }));
    BOOST_TEST(throws("omega[1]", [&] { cia::kuramoto(three, state{1, NAN, 2}); }));
    BOOST_TEST(throws("K must be finite", [&] { cia::kuramoto(three, state(3), NAN); }));
    BOOST_TEST(throws("alpha", [&] { cia::kuramoto(three, state(3), 1, HUGE_VAL); }));
    BOOST_TEST(throws("radius", [&] { cia::hegselmann_krause(three, 1, -1); }));
    BOOST_TEST(throws("sigma", [&] { cia::cucker_smale(three, 1, 2, cia::power_law{0, 1}); }));
    BOOST_TEST(throws("has 4", [&] { cia::cucker_smale(three, 1, 4); }));
}

BOOST_AUTO_TEST_SUITE_END()
