#ifndef CIA_ODEINT_STEPPER_INTEGRATE_TO_HPP
#define CIA_ODEINT_STEPPER_INTEGRATE_TO_HPP

#include <cia_odeint/stepper/detail/bounded_step.hpp>

#include <boost/numeric/odeint/integrate/max_step_checker.hpp>
#include <boost/numeric/odeint/integrate/null_observer.hpp>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/util/copy.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <cstddef>
#include <type_traits>
#include <utility>

namespace cia_odeint {

/// Integrates from `t_start` to `t_end` with any of odeint's steppers, and returns the number of
/// steps. The observer sees the start and each step.
///
/// It takes the arguments of odeint's `integrate_adaptive`, which with dense output never returns
/// for some end times. No step passes the end. An adaptive step whose trial throws domain_error or
/// non_finite_error is tried again, shorter.
template <class Stepper, class System, class State,
          class Observer = boost::numeric::odeint::null_observer>
std::size_t integrate_to(Stepper stepper, System system, State& x, double t_start, double t_end,
                         double dt, Observer observer = {}) {
    namespace odeint = boost::numeric::odeint;
    using stepper_type = typename odeint::unwrap_reference<Stepper>::type;
    using category = typename stepper_type::stepper_category;
    using time = typename stepper_type::time_type;
    detail::require_leading(t_start, t_end, dt);
    stepper_type& method = stepper;
    typename odeint::unwrap_reference<Observer>::type& observe = observer;
    const auto start = static_cast<time>(t_start);
    const auto end = static_cast<time>(t_end);
    auto step = static_cast<time>(dt);
    std::size_t steps = 0;

    if constexpr (std::is_base_of_v<odeint::dense_output_stepper_tag, category>) {
        method.initialize(x, start, step);
        for (; !detail::has_arrived<time>(start, method.current_time(), end); ++steps) {
            observe(method.current_state(), method.current_time());
            detail::dense_step(method, system, end);
        }
        odeint::copy(method.current_state(), x);
    } else {
        for (time t = start; !detail::has_arrived(start, t, end); ++steps) {
            observe(std::as_const(x), t);
            step = detail::step_within(t, step, end);
            if constexpr (std::is_base_of_v<odeint::controlled_stepper_tag, category>) {
                odeint::failed_step_checker give_up_in_time;
                for (auto result = odeint::fail; result == odeint::fail; give_up_in_time())
                    if (!detail::survives(t, step,
                                          [&] { result = method.try_step(system, x, t, step); }))
                        step /= 4;
            } else {
                method.do_step(system, x, t, step);
                t = step == static_cast<time>(dt) ? start + static_cast<time>(steps + 1) * step
                                                  : end;
            }
        }
    }
    observe(std::as_const(x), end);
    return steps;
}

} // namespace cia_odeint

#endif
