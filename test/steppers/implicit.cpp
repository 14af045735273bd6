#include "problem.hpp"

BOOST_AUTO_TEST_SUITE(implicit_steppers)

template <class Stepper>
void check_implicit(const std::string& name, Stepper stepper, int order) {
    constexpr bool dense =
        std::is_same_v<typename Stepper::stepper_category, odeint::dense_output_stepper_tag>;
    BOOST_TEST_CONTEXT(name) {
        check_integration(integration_by(stepper, cia::with_jacobian(the_problem().system),
                                         state_from<ublas_state>(the_problem().start)),
                          order, false, dense);
    }
    check_manual_has("| " + name + " | " + (order > 0 ? std::to_string(order) : "adaptive") +
                     " | no | no | no | no | yes |" +
                     (dense ? " partly | may hang |" : " yes | yes |"));
}

BOOST_AUTO_TEST_CASE(with_the_librarys_jacobian) {
    check_implicit("`implicit_euler`", odeint::implicit_euler<double>(1e-12), 1);
    check_implicit("`cia_odeint::rosenbrock4`", cia::rosenbrock4<>(), 4);
    check_implicit(
        "`cia_odeint::rosenbrock4`, controlled",
        odeint::make_controlled<cia::rosenbrock4<>>(stepper_tolerance, stepper_tolerance), 0);
    check_implicit(
        "`cia_odeint::rosenbrock4`, dense output",
        odeint::make_dense_output<cia::rosenbrock4<>>(stepper_tolerance, stepper_tolerance), 0);
}

BOOST_AUTO_TEST_CASE(the_jacobian_equals_finite_differences) {
    const problem& p = the_problem();
    boost::numeric::ublas::matrix<double> jacobian(problem_size, problem_size);
    state dfdt(problem_size);
    cia::dense_jacobian(p.system)(p.start, jacobian, 0.4, dfdt);
    for (std::size_t j = 0; j < problem_size; ++j) {
        state ahead = p.start;
        state behind = p.start;
        ahead[j] += 1e-5;
        behind[j] -= 1e-5;
        ahead = derivative(cia::direct_sum(p.system), ahead, 0.4);
        behind = derivative(cia::direct_sum(p.system), behind, 0.4);
        for (std::size_t i = 0; i < problem_size; ++i)
            BOOST_TEST(std::abs(jacobian(i, j) - (ahead[i] - behind[i]) / 2e-5) < 1e-9);
        BOOST_TEST(std::abs(dfdt[j] - (j % 2 == 0 ? 0 : 2 * std::cos(0.8))) < 1e-9);
    }
}

BOOST_AUTO_TEST_SUITE_END()
