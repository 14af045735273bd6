#include "../support/truth.hpp"

BOOST_AUTO_TEST_SUITE(long_runs)

BOOST_AUTO_TEST_CASE(energy_stays_bounded_where_runge_kutta_drifts) {
    const cia::network network = cia::planted_network({4, 6}, 1);
    const cia::hamiltonian_mean_field<> model(network, state(10), 3);
    std::pair<state, state> x{uniform(10, -1, 1), uniform(10, -0.5, 0.5, 2)};
    const state cosines =
        scalar_sum(dense_of(network), x.first, [](double l, double m) { return std::cos(l - m); });
    double energy = 0;
    state y;
    for (std::size_t m = 0; m < 10; ++m) {
        energy += x.second[m] * x.second[m] / 2 - 1.5 * cosines[m];
        y.insert(y.end(), {x.first[m], x.second[m]});
    }
    BOOST_TEST(std::abs(model.energy(x.first, x.second) - energy) < 1e-14);

    const auto first_order = cia::kuramoto_inertia(network, state(10), 3);
    std::array<double, 2> symplectic_error{}; // In the first tenth, and in the rest.
    std::array<double, 2> other_error{};
    for (int part = 0; part < 100; ++part) {
        odeint::integrate_n_steps(odeint::symplectic_rkn_sb3a_m4_mclachlan<state>(), model, x, 0.0,
                                  0.1, 1000);
        odeint::integrate_n_steps(odeint::runge_kutta4<state>(), first_order, y, 0.0, 0.1, 1000);
        std::pair<state, state> parted;
        for (std::size_t i = 0; i < 20; ++i)
            (i % 2 == 0 ? parted.first : parted.second).push_back(y[i]);
        const std::size_t late = part < 10 ? 0 : 1;
        symplectic_error[late] =
            std::max(symplectic_error[late], std::abs(model.energy(x.first, x.second) - energy));
        other_error[late] = std::max(other_error[late],
                                     std::abs(model.energy(parted.first, parted.second) - energy));
    }
    BOOST_TEST_MESSAGE("energy errors: " << symplectic_error[1] << " against " << other_error[1]);
    BOOST_TEST(symplectic_error[1] < 2 * symplectic_error[0]);
    BOOST_TEST(other_error[1] > 5 * other_error[0]);
    BOOST_TEST(other_error[1] > 100 * symplectic_error[1]);
}

BOOST_AUTO_TEST_CASE(the_stationary_variance_is_that_of_theory) {
    // About the mean, x' = -(1 + K) x + noise. Each method's variance is known for a finite step.
    constexpr std::size_t size = 40000;
    constexpr double h = 0.2; // (1 + K) dt
    const auto system = cia::desai_zwanzig(
        cia::complete_network(size), [](double x) { return x; }, 1);
    const auto variance = [&](auto stepper) {
        state x(size);
        for (int part = 0; part < 4; ++part) // Each call must get new noise.
            odeint::integrate_n_steps(stepper, system, x, 0.0, 0.1, 8);
        return std::inner_product(x.begin(), x.end(), x.begin(), 0.0) / size;
    };
    const double continuous = 0.5 * 0.5 / (2 * 2);
    BOOST_TEST(variance(cia::euler_maruyama<state>(0.5, 1)) == continuous / (1 - h / 2),
               boost::test_tools::tolerance(0.02));
    BOOST_TEST(variance(cia::stochastic_heun<state>(0.5, 1)) ==
                   continuous * (1 - h / 2) / (1 - h / 2 + h * h / 4),
               boost::test_tools::tolerance(0.02));
}

BOOST_AUTO_TEST_SUITE_END()
