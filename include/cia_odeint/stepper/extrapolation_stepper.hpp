#ifndef CIA_ODEINT_STEPPER_EXTRAPOLATION_STEPPER_HPP
#define CIA_ODEINT_STEPPER_EXTRAPOLATION_STEPPER_HPP

#include <boost/numeric/odeint/stepper/adams_bashforth.hpp>
#include <boost/numeric/odeint/stepper/extrapolation_stepper.hpp>

#include <cstddef>

namespace cia_odeint {

/// Odeint's `extrapolation_stepper` overwrites a state that it still reads when it steps in place,
/// as every integrate function does. This one steps into a temporary.
template <unsigned short Order, class State, class Value = double, class Deriv = State,
          class Time = Value,
          class Algebra = typename boost::numeric::odeint::algebra_dispatcher<State>::algebra_type,
          class Operations =
              typename boost::numeric::odeint::operations_dispatcher<State>::operations_type,
          class Resizer = boost::numeric::odeint::initially_resizer>
class extrapolation_stepper
    : public boost::numeric::odeint::explicit_error_stepper_base<
          extrapolation_stepper<Order, State, Value, Deriv, Time, Algebra, Operations, Resizer>,
          Order, Order, Order - 2, State, Value, Deriv, Time, Algebra, Operations, Resizer> {
public:
    /// With or without a last argument for the error.
    template <class System, class In, class Derivative, class Out, class... Error>
    void do_step_impl(System system, const In& in, const Derivative& dxdt, Time t, Out& out,
                      Time dt, Error&... error) {
        namespace odeint = boost::numeric::odeint;
        odeint::adjust_size_by_resizeability(result_, in,
                                             typename odeint::is_resizeable<State>::type());
        stock_.do_step_impl(system, in, dxdt, t, result_.m_v, dt, error...);
        odeint::copy(result_.m_v, out);
    }

    template <class In>
    void adjust_size(const In& x) {
        stock_.adjust_size(x);
        extrapolation_stepper::explicit_error_stepper_base::adjust_size(x);
    }

private:
    boost::numeric::odeint::extrapolation_stepper<Order, State, Value, Deriv, Time, Algebra,
                                                  Operations, Resizer>
        stock_;
    boost::numeric::odeint::state_wrapper<State> result_{};
};

/// Odeint's `adams_bashforth` takes its first steps with the faulty stepper, which leaves it
/// order 1.
template <std::size_t Steps, class State, class Value = double, class Deriv = State,
          class Time = Value,
          class Algebra = typename boost::numeric::odeint::algebra_dispatcher<State>::algebra_type,
          class Operations =
              typename boost::numeric::odeint::operations_dispatcher<State>::operations_type,
          class Resizer = boost::numeric::odeint::initially_resizer>
using adams_bashforth = boost::numeric::odeint::adams_bashforth<
    Steps, State, Value, Deriv, Time, Algebra, Operations, Resizer,
    extrapolation_stepper<boost::numeric::odeint::order_helper<Steps>::value, State, Value, Deriv,
                          Time, Algebra, Operations, Resizer>>;

} // namespace cia_odeint

#endif
