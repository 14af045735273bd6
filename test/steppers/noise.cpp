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

BOOST_AUTO_TEST_CASE(amplitudes_may_be_for_each_node) {
    const problem& p = the_problem();
    state by_node(problem_nodes);
    state by_entry(problem_size);
    by_node[1] = by_entry[2] = by_entry[3] = 0.5;
    state expected = p.start;
    cia::euler_maruyama<state>(by_entry, 7).do_step(p.system, expected, 0, 0.1);
    state plain = p.start;
    const auto wrapped = [&](const state& x, state& dxdt, double t) { p.system(x, dxdt, t); };
    cia::euler_maruyama<state>(by_node, 7).do_step(wrapped, plain, 0, 0.1);
    own_state own = cia::make_state(p.system, p.start);
    cia::euler_maruyama<own_state>(by_node, 7).do_step(p.system, own, 0, 0.1);
    BOOST_TEST((plain == expected));
    BOOST_TEST((own.to_vector() == expected));
    BOOST_TEST(throws("3 noise amplitudes", [&] {
        cia::euler_maruyama<state>(state(3)).do_step(p.system, plain, 0, 0.1);
    }));
}

#if defined(_OPENMP)
BOOST_AUTO_TEST_CASE(the_threads_of_a_sweep_do_not_race_for_noise) {
    const problem& p = the_problem();
    const auto twice = [&](const cia::euler_maruyama<state>& stepper) {
        state x = p.start;
        for (int call = 0; call < 2; ++call)
            odeint::integrate_n_steps(stepper, p.system, x, 0.0, 0.01, 200);
        return x;
    };
    const state expected = twice(cia::euler_maruyama<state>(0.5, 7));
    cia::euler_maruyama<state> stepper(0.5, 7);
    std::array<state, 4> runs;
#pragma omp parallel for firstprivate(stepper) num_threads(4) schedule(static)
    for (std::size_t k = 0; k < runs.size(); ++k)
        runs[k] = twice(stepper);
    for (const state& run : runs)
        BOOST_TEST(run == expected);
    BOOST_TEST(stepper.steps_taken() == 400U);

    const cia::euler_maruyama<state> moving(0.5, 7); // A run that changes threads goes on.
    state x = p.start;
    for (const int worker : {1, 0}) {
#pragma omp parallel num_threads(2)
        if (omp_get_thread_num() == worker)
            odeint::integrate_n_steps(moving, p.system, x, 0.0, 0.01, 200);
    }
    BOOST_TEST(x == expected);
}
#endif

BOOST_AUTO_TEST_SUITE_END()
