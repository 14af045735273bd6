#include "problem.hpp"

BOOST_AUTO_TEST_SUITE(multistep_steppers)

struct bashforth : row {
    template <class State, class Algebra>
    static auto make() {
        return cia::adams_bashforth<3, State, double, State, double, Algebra>();
    }
};

struct moulton : row {
    template <class State, class Algebra>
    static auto make() {
        return odeint::adams_bashforth_moulton<3, State, double, State, double, Algebra>();
    }
};

struct adaptive_adams : row {
    template <class State, class Algebra>
    static auto make() {
        return odeint::adaptive_adams_bashforth_moulton<2, State, double, State, double, Algebra>();
    }
};

struct controlled_adams : row {
    static constexpr bool needs_our_algebra = true;

    template <class State, class Algebra>
    static auto make() {
        using method = odeint::controlled_adams_bashforth_moulton<
            odeint::adaptive_adams_bashforth_moulton<5, State, double, State, double, Algebra>>;
        return method(typename method::step_adjuster_type(stepper_tolerance, stepper_tolerance));
    }
};

BOOST_AUTO_TEST_CASE(adams_methods) {
    check_row<bashforth>("`cia_odeint::adams_bashforth<3>`", 3);
    check_row<moulton>("`adams_bashforth_moulton<3>`", 3);
    check_row<adaptive_adams>("`adaptive_adams_bashforth_moulton<2>`", 3);
    check_row<controlled_adams>("`controlled_adams_bashforth_moulton`", 0);
}

BOOST_AUTO_TEST_SUITE_END()
