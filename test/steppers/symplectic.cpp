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
