#include "../support/allocations.hpp"
#include "../support/truth.hpp"

#include <thread>

BOOST_AUTO_TEST_SUITE(systems)

BOOST_AUTO_TEST_CASE(threads_do_not_change_a_bit) {
    for (const cia::network& network :
         {cia::planted_network({3000, 9000}, 10), cia::planted_network({30001, 40000}, 4),
          cia::complete_network(300001), cia::ring_network(50000, 700),
          cia::rank_one_network(uniform(50000, 0, 1), uniform(50000, 0, 2))}) {
        const state x = uniform(network.size(), 0, 6);
        for (const auto& system : {cia::kuramoto(network, x), cia::desai_zwanzig(network)})
            BOOST_TEST(ignores_threads([&] { return derivative(system, x); }));
        BOOST_TEST(ignores_threads([&] { return state{std::abs(cia::order_parameter(x))}; }));
    }
    const auto opinions = cia::hegselmann_krause(cia::planted_network({9000, 9000, 9000}, 4));
    BOOST_TEST(ignores_threads([&] { return derivative(opinions, uniform(27000, 0, 1)); }));
}

BOOST_AUTO_TEST_CASE(nor_do_they_for_shared_sums_dense_products_and_fits) {
    matrix overlapping = zeros(2000);
    for (Eigen::Index first = 0; first < 1940; first += 7)
        overlapping.block(first, first, 20 + first % 41, 20 + first % 41).setOnes();
    const auto g = [](double l, double m) { return std::tanh(l - m / 2); };
    const auto fitted =
        cia::fit_polynomial(g, -1, 1, 1e-9) +
        cia::fit_fourier_difference([](double d) { return std::exp(std::sin(d)); }, 1e-9);
    for (const cia::plan_kind kind : {cia::plan_kind::shared_sums, cia::plan_kind::dense}) {
        cia::network_options options;
        options.plan = kind;
        options.partition.effort = 0;
        const cia::network network = cia::make_network(overlapping, options);
        state x = uniform(2000, -1, 1);
        for (const double last : {0.0, 1.5, 1e6}) { // Inside, fitted again, and an outlier.
            x.back() = last;
            BOOST_TEST(ignores_threads([&] { return derivative(coupled(network, fitted), x); }));
        }
        BOOST_TEST(ignores_threads([&] { return derivative(cia::kuramoto(network, x), x); }));
    }
    BOOST_TEST(ignores_threads([&] {
        return derivative(
            coupled(cia::planted_network({3000, 9000}, 10), cia::fit_polynomial(g, -1, 1, 1e-9)),
            uniform(12000, -1, 1));
    }));
}

BOOST_AUTO_TEST_CASE(a_large_complete_graph_is_its_mean_field) {
    for (const std::size_t size : {300001U, 2200001U}) { // The second lifts its features twice.
        const state theta = uniform(size, 0, 4);
        std::complex<long double> field;
        for (const double phase : theta)
            field += std::polar(1.0, phase) / static_cast<double>(size);
        state expected = theta;
        for (double& value : expected)
            value += (std::complex<double>(field) * std::polar(1.0, -value)).imag();
        BOOST_TEST(distance(derivative(cia::kuramoto(cia::complete_network(size), theta), theta),
                            expected) < 1e-14);
    }
}

BOOST_AUTO_TEST_CASE(a_warm_system_and_its_copies_do_not_allocate) {
    for (const cia::network& network :
         {cia::planted_network({5000, 9000}, 10), cia::make_network(random_matrix(60, 1))}) {
        const state x = uniform(network.size(), 0, 6);
        state dxdt = x;
        const std::size_t cold = allocations();
        const auto system = cia::kuramoto(network, x);
        system(x, dxdt, 0);
        const std::size_t warm = allocations();
        for (int step = 0; step < 3; ++step)
            cia::network_system<>{system}(x, dxdt, 0);
        const std::size_t after = allocations();
        BOOST_TEST(warm > cold);
        BOOST_TEST(after == warm);
    }
}

BOOST_AUTO_TEST_CASE(copies_run_at_once_and_outlive_their_network) {
    const auto system = cia::kuramoto(cia::planted_network({300, 700}, 10), uniform(1000, 0, 1));
    std::array<int, 2> wrong{};
    std::vector<std::thread> threads;
    for (std::size_t which = 0; which < 2; ++which) {
        const state x = uniform(1000, 0, 6, which);
        threads.emplace_back([system, x, expected = derivative(system, x), &count = wrong[which]] {
            for (int call = 0; call < 500; ++call)
                count += derivative(system, x) != expected ? 1 : 0;
        });
    }
    for (std::thread& thread : threads)
        thread.join();
    BOOST_TEST(wrong[0] + wrong[1] == 0);
}

BOOST_AUTO_TEST_CASE(layers_add_up_in_every_kind_of_state) {
    const matrix first = random_matrix(50, 1);
    const matrix second = random_matrix(50, 2, true, weights::few);
    cia::network_options options;
    options.plan = cia::plan_kind::communities;
    const auto own =
        cia::make_dynamics<2>([](const std::array<double, 2>& x, double t, std::size_t node) {
            return std::array{t * x[1], static_cast<double>(node)};
        });
    const auto system = cia::make_system(
        own, cia::couple(cia::make_network(first, options), cia::sine_coupling()) +
                 cia::couple(cia::make_network(second, options), cia::diffusive_coupling().on(1)));
    const state x = uniform(100, -1, 1);
    state expected =
        dense_sum(first, x, [](auto l, auto m, auto c) { return c == 0 ? std::sin(*l - *m) : 0; });
    const state more =
        dense_sum(second, x, [](auto l, auto m, auto c) { return c == 1 ? l[1] - m[1] : 0; });
    for (std::size_t m = 0; m < 50; ++m) {
        expected[2 * m] += 3 * x[2 * m + 1];
        expected[2 * m + 1] = more[2 * m + 1] + static_cast<double>(m);
    }
    BOOST_TEST(distance(derivative(system, x, 3), expected) < 1e-13);

    const auto packed = cia::make_state(system, x);
    auto change = packed;
    system(packed, change, 3);
    BOOST_TEST(packed.to_vector() == x);
    BOOST_TEST(packed(7, 1) == x[15]);
    BOOST_TEST(packed[15] == x[15]);
    BOOST_TEST(distance(change.to_vector(), expected) < 1e-13);

    const matrix by_column = Eigen::Map<const matrix>(x.data(), 2, 50);
    for (const matrix& shaped : {by_column, matrix(by_column.transpose())}) {
        matrix result = shaped;
        system(shaped, result, 3);
        result = result.rows() == 2 ? result : matrix(result.transpose());
        BOOST_TEST(distance(state(result.data(), result.data() + 100), expected) < 1e-13);
    }
    matrix wrong = zeros(10);
    BOOST_TEST(throws("10 x 10", [&] { system(zeros(10), wrong, 0); }));
    BOOST_TEST(throws("adjacent", [&] { system(by_column.row(0), wrong, 0); }));
}

BOOST_AUTO_TEST_CASE(a_state_belongs_to_its_network) {
    const cia::network network = cia::make_network(random_matrix(30, 1));
    const auto system = cia::kuramoto(network, state(30));
    auto x = cia::make_state(system, uniform(30, 0, 6));
    auto dxdt = x;
    const auto stronger = cia::kuramoto(network, state(30), 2);
    stronger(x, dxdt, 0);
    BOOST_TEST(distance(dxdt.to_vector(), derivative(stronger, x.to_vector())) == 0);
    const auto other = cia::kuramoto(cia::make_network(random_matrix(30, 2)), state(30));
    BOOST_TEST(throws("made for another network", [&] { other(x, dxdt, 0); }));
    BOOST_TEST(throws("different networks", [&] { system(x, cia::make_state(other), 0); }));
    BOOST_TEST(throws("needs 30 values, 1 for each of 30 nodes, but the state has 29",
                      [&] { derivative(system, state(29)); }));
    BOOST_TEST(throws("over its argument", [&] { system(x, x, 0); }));
    BOOST_TEST(throws<std::out_of_range>("node 30", [&] { x(30); }));
}

BOOST_AUTO_TEST_CASE(order_parameters_by_community) {
    const cia::network network = cia::block_network(std::vector<int>{1, 0, 1, 0, -1});
    const state x{0, 9, 1, 9, M_PI, 9, 1, 9, 2, 9};
    const auto system = cia::kuramoto_inertia(network, state(5));
    const std::complex<double> expected = (2.0 * std::polar(1.0, 1.0) + std::polar(1.0, 2.0)) / 5.0;
    BOOST_TEST(std::abs(cia::order_parameter(network, x) - expected) < 1e-15);
    BOOST_TEST(std::abs(cia::order_parameter(cia::make_state(system, x)) - expected) < 1e-15);
    BOOST_TEST(std::abs(cia::order_parameter(network, x, {1, 2}) - std::polar(1.0, 18.0)) < 1e-14);
    const auto local = cia::community_order_parameters(network, cia::make_state(system, x));
    BOOST_TEST(std::abs(local.at(0) - std::polar(1.0, 1.0)) + std::abs(local.at(1)) < 2e-15);
    BOOST_TEST(std::abs(cia::order_parameter(state{})) == 0);
}

BOOST_AUTO_TEST_CASE(a_direct_call_is_chosen_where_features_cost_more) {
    const auto g =
        cia::fit_fourier_difference([](double d) { return 1 / (1.01 + std::cos(d)); }, 1e-10);
    const auto still = cia::make_dynamics([](double /*x*/) { return 0.0; });
    const auto how = [&](const cia::network& network) {
        return cia::make_system(network, still, g).describe();
    };
    BOOST_TEST(how(cia::ring_network(1000, 1)).find("one by one") != std::string::npos);
    BOOST_TEST(how(cia::complete_network(1000)).find("features") != std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()
