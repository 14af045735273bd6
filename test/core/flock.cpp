#include "../support/truth.hpp"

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

BOOST_AUTO_TEST_CASE(boxes_apart_are_right_in_three_dimensions) {
    const cia::network network = cia::complete_network(6000);
    state x = birds(6000, 3, 1);
    const state centres = uniform(24, -15, 15);
    for (std::size_t i = 0; i < x.size(); ++i)
        x[i] += i % 6 < 3 ? centres[i / 6 % 8 * 3 + i % 6] : 0;
    const double error =
        flock_error(network, x, derivative(cia::cucker_smale(network, 10, 3, {}, 1e-4), x));
    BOOST_TEST(error <= 1e-4);
    BOOST_TEST(error > 1e-12); // Or all was summed directly, and the boxes went untested.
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
        for (const double width : {1.0, 1e9}) {
            const state x = birds(500, 1, width);
            const auto phi = [law](double square) {
                return std::pow(law.sigma * law.sigma + square, -law.beta);
            };
            BOOST_TEST((phi(width * width) == 0 ||
                        flock_error(ring, x, derivative(cia::cucker_smale(ring, 10, 1, law), x),
                                    phi) < 1e-13));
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
