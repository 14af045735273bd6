#include "problem.hpp"

BOOST_AUTO_TEST_SUITE(symplectic_steppers)

template <template <class...> class Method, bool AsPair>
struct symplectic : row {
    static constexpr bool second_order = true;

    template <class State, class Algebra>
    static auto make() {
        return Method<State, State, double, State, State, double, Algebra>();
    }

    static auto system() {
        if constexpr (AsPair)
            return the_problem().force.as_pair();
        else
            return the_problem().force;
    }
};

struct verlet : symplectic<odeint::symplectic_euler, false> {
    template <class State, class Algebra>
    static auto make() {
        return odeint::velocity_verlet<State, State, double, State, double, double, Algebra>();
    }
};

BOOST_AUTO_TEST_CASE(second_order_methods) {
    check_row<symplectic<odeint::symplectic_euler, false>>("`symplectic_euler`", 1);
    check_row<symplectic<odeint::symplectic_rkn_sb3a_mclachlan, true>>(
        "`symplectic_rkn_sb3a_mclachlan`", 4);
    check_row<symplectic<odeint::symplectic_rkn_sb3a_m4_mclachlan, false>>(
        "`symplectic_rkn_sb3a_m4_mclachlan`", 4);
    check_row<verlet>("`velocity_verlet`", 2);
}

BOOST_AUTO_TEST_CASE(only_hamiltonian_networks_are_offered) {
    BOOST_TEST(throws("directed", [] {
        return cia::hamiltonian_mean_field<>(cia::make_network(random_matrix(20, 1, true)),
                                             state(20));
    }));
    BOOST_TEST(throws("in_strength", [] {
        return cia::hamiltonian_mean_field<>(cia::complete_network(3), state(3), 1,
                                             cia::normalisation::in_strength);
    }));
}

BOOST_AUTO_TEST_SUITE_END()
