#include "problem.hpp"

BOOST_AUTO_TEST_SUITE(stochastic_steppers)

template <template <class> class Method>
struct noiseless : row {
    template <class State, class Algebra>
    static auto make() {
        return Method<State>(0.0);
    }
};

BOOST_AUTO_TEST_CASE(without_noise_they_are_euler_and_heun) {
    check_row<noiseless<cia::euler_maruyama>>("`cia_odeint::euler_maruyama`", 1);
    check_row<noiseless<cia::stochastic_heun>>("`cia_odeint::stochastic_heun`", 2);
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

BOOST_AUTO_TEST_CASE(noise_belongs_to_the_node_the_step_and_the_seed) {
    const problem& p = the_problem();
    const state amplitudes{0, 0.5};
    state plain = p.start;
    odeint::integrate_n_steps(cia::euler_maruyama<state>(amplitudes, 7), p.system, plain, 0.0,
                              0.125, 6);
    own_state own = cia::make_state(p.system, p.start);
    odeint::integrate_n_steps(cia::euler_maruyama<own_state>(amplitudes, 7), p.system, own, 0.0,
                              0.125, 4);
    odeint::integrate_n_steps(cia::euler_maruyama<own_state>(amplitudes, 7, 4), p.system, own, 0.5,
                              0.125, 2);
    BOOST_TEST(own.to_vector() == plain);
    state other = p.start;
    odeint::integrate_n_steps(cia::euler_maruyama<state>(amplitudes, 8), p.system, other, 0.0,
                              0.125, 6);
    BOOST_TEST(distance(other, plain) > 0.1);
    BOOST_TEST(throws("5 noise amplitudes", [&] {
        cia::euler_maruyama<state>(state(5)).do_step(p.system, plain, 0, 0.1);
    }));
}

BOOST_AUTO_TEST_SUITE_END()
