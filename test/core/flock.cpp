#include "../support/truth.hpp"

#include <atomic>

BOOST_AUTO_TEST_SUITE(flock)

state birds(std::size_t count, std::size_t dimension, double width, double centre = 0) {
    state x = uniform(2 * dimension * count, -1, 1, 5);
    for (std::size_t i = 0; i < x.size(); ++i)
        x[i] = centre + x[i] * (i % (2 * dimension) < dimension ? width / 2 : 1);
    return x;
}

double power_law(double square) {
    return std::pow(1 + square, -0.2);
}

/// Of the accelerations of every 50th bird, relative to the largest.
double flock_error(const cia::network& network, const state& x, const state& dxdt,
                   const std::function<double(double)>& phi = power_law) {
    const std::size_t width = x.size() / network.size();
    const std::size_t dimension = width / 2;
    state expected(x.size());
    network.for_each_link([&](std::size_t l, std::size_t m, double weight) {
        if (m % 50 != 0)
            return;
        double square = 0;
        for (std::size_t c = 0; c < dimension; ++c)
            square += std::pow(x[l * width + c] - x[m * width + c], 2);
        for (std::size_t c = dimension; c < width; ++c)
            expected[m * width + c] += 10 * weight * phi(square) *
                                       (x[l * width + c] - x[m * width + c]) /
                                       static_cast<double>(network.size());
    });
    state found(x.size());
    for (std::size_t i = 0; i < x.size(); ++i)
        if (i % width < dimension)
            found[i] = dxdt[i] - x[i + dimension];
        else if (i / width % 50 == 0)
            found[i] = dxdt[i];
    return distance(found, expected) / magnitude(expected);
}

BOOST_AUTO_TEST_CASE(the_tolerance_holds_for_every_dimension_and_width) {
    const cia::network network = cia::planted_network({5, 400, 1600}, 3);
    for (const std::size_t dimension : {1U, 2U, 3U})
        for (const double tolerance : {1e-3, 1e-6, 1e-9, 1e-12})
            for (const double width : {0.5, 6.0, 100.0})
                BOOST_TEST_CONTEXT(dimension << " dimensions, " << tolerance << ", " << width
                                             << " wide") {
                    const state x = birds(network.size(), dimension, width);
                    BOOST_TEST(flock_error(network, x,
                                           derivative(cia::cucker_smale(network, 10, dimension, {},
                                                                        tolerance),
                                                      x)) <= tolerance);
                }
}

/// A series calls the kernel for no pair of birds, once its boxes are known.
BOOST_AUTO_TEST_CASE(the_series_is_reached_and_right_in_three_dimensions) {
    constexpr std::size_t count = 6000;
    const cia::network network = cia::complete_network(count);
    state clusters = birds(count, 3, 1);
    const state centres = uniform(24, -15, 15);
    for (std::size_t i = 0; i < clusters.size(); ++i)
        clusters[i] += i % 6 < 3 ? centres[i / 6 % 8 * 3 + i % 6] : 0;
    const auto calls = std::make_shared<std::atomic<std::size_t>>();
    const auto counted = [calls](double square) { return ++*calls, power_law(square); };
    for (const auto& [x, tolerance] : {std::pair(clusters, 1e-4),
                                       {birds(count, 3, 5), 1e-3},
                                       {birds(count, 3, 1.5), 1e-6},
                                       {birds(count, 3, 0.5), 1e-9},
                                       {birds(count, 3, 0.2), 1e-12}})
        BOOST_TEST_CONTEXT(tolerance) {
            const auto system = cia::cucker_smale(network, 10, 3, counted, tolerance);
            derivative(system, x);
            *calls = 0;
            BOOST_TEST(flock_error(network, x, derivative(system, x)) <= tolerance);
            BOOST_TEST(calls->load() < count * count / 4);
        }
}

BOOST_AUTO_TEST_CASE(no_scale_of_the_kernel_is_missed) {
    const cia::network network = cia::complete_network(3000);
    const std::vector<std::function<double(double)>> kernels{
        [](double square) { return 0.01 + square * std::exp(-square); },
        [](double square) { return square > 0.25 && square < 1 ? 1.0 : 0.0; },
        [](double square) { return std::abs(square - 9) < 0.1 ? 50.0 : 0.1; },
        [](double square) { return std::exp(-std::pow(std::sqrt(square) - 2, 2) * 400); }};
    for (std::size_t k = 0; k < kernels.size(); ++k)
        for (const std::size_t dimension : {1U, 2U, 3U})
            for (const double stray : {0.0, 3e3, 1e30})
                BOOST_TEST_CONTEXT("kernel " << k << " in " << dimension << ", stray at "
                                             << stray) {
                    state x = birds(3000, dimension,
                                    std::pow(3000, 1.0 / static_cast<double>(dimension)) / 3);
                    x[2 * dimension] = stray;
                    const auto system = cia::cucker_smale(network, 10, dimension, kernels[k]);
                    BOOST_TEST(flock_error(network, x, derivative(system, x), kernels[k]) <= 1e-6);
                }
}

BOOST_AUTO_TEST_CASE(a_flock_does_not_feel_a_bird_that_is_not_linked_to_it) {
    const cia::network network = cia::block_network(cia::node_partition::from_sizes({2001, 3}));
    const std::vector<std::function<double(double)>> kernels{
        power_law, [](double square) { return 1 + square; },
        [](double square) { return std::sqrt(100 - square); }};
    for (const auto& phi : kernels)
        for (const double far : {1e5, 1e15, 1e100}) {
            state x = birds(2004, 2, 3);
            std::fill(x.end() - 12, x.end(), far);
            BOOST_TEST(flock_error(network, x,
                                   derivative(cia::cucker_smale(network, 10, 2, phi), x),
                                   phi) <= 1e-6);
        }
}

BOOST_AUTO_TEST_CASE(a_kernel_may_change_between_calls) {
    const cia::network network = cia::complete_network(2000);
    double range = 1;
    const auto phi = [&range](double square) { return std::exp(-square / range); };
    const auto system = cia::cucker_smale(network, 10, 2, phi);
    const state x = birds(2000, 2, 2);
    for (const double next : {1.0, 2.0}) {
        range = next;
        BOOST_TEST(flock_error(network, x, derivative(system, x), phi) <= 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(any_kernel_weights_and_place) {
    const cia::network network = cia::population_network(
        cia::node_partition::from_sizes({900, 1100}), (matrix(2, 2) << 1, -0.5, 0, 2).finished());
    const std::vector<std::function<double(double)>> kernels{
        power_law, [](double square) { return std::exp(-square); },
        [](double square) { return std::pow(0.01 + square, -2); },
        [](double square) { return std::max(0.0, 1 - square / 9); }};
    for (const auto& phi : kernels) {
        state x = birds(2000, 2, 10, 1e6);
        BOOST_TEST(flock_error(network, x, derivative(cia::cucker_smale(network, 10, 2, phi), x),
                               phi) <= 1e-6);
        x[4] = 1e9;
        BOOST_TEST(flock_error(network, x, derivative(cia::cucker_smale(network, 10, 2, phi), x),
                               phi) <= 1e-6);
    }
    const state together = birds(2000, 2, 0);
    BOOST_TEST(flock_error(network, together, derivative(cia::cucker_smale(network), together)) <=
               1e-6);
}

BOOST_AUTO_TEST_CASE(the_power_law_is_right_to_rounding) {
    const cia::network ring = cia::ring_network(500, 2);
    for (const cia::power_law law : {cia::power_law{1e-3, 3}, {2, -0.5}, {1, 40}, {1e-160, 0.1}})
        for (const double width : {1.0, law.beta < 10 ? 1e9 : 1e3}) {
            const state x = birds(500, 1, width);
            const auto phi = [law](double square) {
                return std::pow(law.sigma * law.sigma + square, -law.beta);
            };
            BOOST_TEST(std::isnormal(phi(width * width)));
            BOOST_TEST(flock_error(ring, x, derivative(cia::cucker_smale(ring, 10, 1, law), x),
                                   phi) < 1e-13);
        }
}

BOOST_AUTO_TEST_CASE(a_result_depends_on_the_state_alone) {
    const cia::network network = cia::planted_network({1500, 2500}, 3);
    const auto system = cia::cucker_smale(network);
    const state x = birds(4000, 2, 30);
    const state first = derivative(system, x);
    derivative(system, birds(4000, 2, 3));
    BOOST_TEST(derivative(system, x) == first);
    BOOST_TEST(ignores_threads([&] { return derivative(system, x); }));
    const cia::network small = cia::planted_network({900}, 3);
    for (const double width : {1.0, 12.0})
        BOOST_TEST(jacobian_error(cia::cucker_smale(small, 10, 2, {}, 1e-8), birds(900, 2, width)) <
                   1e-6);
}

BOOST_AUTO_TEST_CASE(the_mean_velocity_is_conserved_and_steps_do_not_stall) {
    const cia::network network = cia::planted_network({250, 350}, 3);
    const auto run = [](const cia::network_system<>& system, state& x) {
        return odeint::integrate_adaptive(
            odeint::make_controlled<odeint::runge_kutta_dopri5<state>>(1e-8, 1e-8), system, x, 0.0,
            5.0, 0.1);
    };
    const auto system = cia::cucker_smale(network, 1, 2);
    const state start = birds(600, 2, 1);
    state fast = start;
    state direct = start;
    BOOST_TEST(run(system, fast) <= run(cia::direct_sum(system), direct) + 2);
    BOOST_TEST(distance(fast, direct) < 1e-6);
    double drift = 0;
    for (std::size_t m = 0; m < 600; ++m)
        drift += (fast[4 * m + 2] - start[4 * m + 2]) / 600;
    BOOST_TEST(std::abs(drift) < 1e-8);
}

BOOST_AUTO_TEST_CASE(the_fourier_form_converges_and_guards_its_box) {
    const cia::network network = cia::planted_network({200}, 2);
    const auto gaussian = [](double square) { return std::exp(-square); };
    for (const std::size_t dimension : {1U, 2U, 3U}) {
        const state x = birds(200, dimension, 2);
        BOOST_TEST(flock_error(network, x,
                               derivative(cia::cucker_smale(network, 10, dimension, gaussian,
                                                            cia::fourier_box{5, 13}),
                                          x),
                               gaussian) < 1e-6);
    }
    const auto paper = cia::cucker_smale(network, 10, 2, {}, cia::fourier_box{});
    const state x = birds(200, 2, 1);
    BOOST_TEST(flock_error(network, x, derivative(paper, x)) > 1e-2);
    BOOST_TEST(cia::alignment_coupling(2, cia::power_law{}, cia::fourier_box{}).report().error >
               1e-2);
    BOOST_TEST(throws<cia::domain_error>("L = 10", [&] { derivative(paper, birds(200, 2, 15)); }));
}

BOOST_AUTO_TEST_SUITE_END()
