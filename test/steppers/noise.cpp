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
