#include "problem.hpp"

BOOST_AUTO_TEST_SUITE(explicit_steppers)

template <template <class...> class Method>
struct fixed : row {
    template <class State, class Algebra>
    static auto make() {
        return Method<State, double, State, double, Algebra>();
    }
};

template <template <class...> class Method>
struct controlled : row {
    template <class State, class Algebra>
    static auto make() {
        return odeint::make_controlled(stepper_tolerance, stepper_tolerance,
                                       Method<State, double, State, double, Algebra>());
    }
};

struct dense_dopri5 : row {
    static constexpr bool dense = true;

    template <class State, class Algebra>
    static auto make() {
        return odeint::make_dense_output(
            stepper_tolerance, stepper_tolerance,
            odeint::runge_kutta_dopri5<State, double, State, double, Algebra>());
    }
};

template <template <class...> class Method, bool Dense>
struct extrapolating : row {
    static constexpr bool dense = Dense;

    template <class State, class Algebra>
    static auto make() {
        return Method<State, double, State, double, Algebra>(stepper_tolerance, stepper_tolerance);
    }
};

struct extrapolation : row {
    template <class State, class Algebra>
    static auto make() {
        return cia::extrapolation_stepper<4, State, double, State, double, Algebra>();
    }
};

struct dense_euler : row {
    template <class State, class Algebra>
    static auto make() {
        return odeint::dense_output_runge_kutta<
            odeint::euler<State, double, State, double, Algebra>>();
    }
};

BOOST_AUTO_TEST_CASE(fixed_steps) {
    check_row<fixed<odeint::euler>>("`euler`", 1);
    check_row<dense_euler>("`euler`, dense output", 1);
    check_row<fixed<odeint::modified_midpoint>>("`modified_midpoint`", 2);
    check_row<fixed<odeint::runge_kutta4>>("`runge_kutta4`", 4);
    check_row<fixed<odeint::runge_kutta4_classic>>("`runge_kutta4_classic`", 4);
    check_row<fixed<odeint::runge_kutta_cash_karp54>>("`runge_kutta_cash_karp54`", 5);
    check_row<fixed<odeint::runge_kutta_dopri5>>("`runge_kutta_dopri5`", 5);
    check_row<fixed<odeint::runge_kutta_fehlberg78>>("`runge_kutta_fehlberg78`", 8);
    check_row<extrapolation>("`cia_odeint::extrapolation_stepper<4>`", 4);
}

BOOST_AUTO_TEST_CASE(adaptive_steps) {
    check_row<controlled<odeint::runge_kutta_cash_karp54>>("`runge_kutta_cash_karp54`, controlled",
                                                           0);
    check_row<controlled<odeint::runge_kutta_dopri5>>("`runge_kutta_dopri5`, controlled", 0);
    check_row<dense_dopri5>("`runge_kutta_dopri5`, dense output", 0);
    check_row<controlled<odeint::runge_kutta_fehlberg78>>("`runge_kutta_fehlberg78`, controlled",
                                                          0);
    check_row<extrapolating<odeint::bulirsch_stoer, false>>("`bulirsch_stoer`", 0);
    check_row<extrapolating<odeint::bulirsch_stoer_dense_out, true>>("`bulirsch_stoer_dense_out`",
                                                                     0);
}

BOOST_AUTO_TEST_SUITE_END()
