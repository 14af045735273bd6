#ifndef CIA_ODEINT_STEPPER_DETAIL_BOUNDED_STEP_HPP
#define CIA_ODEINT_STEPPER_DETAIL_BOUNDED_STEP_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/state/detail/step_error.hpp>

// odeint's dense output uses this without including it.
#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <boost/numeric/odeint/stepper/dense_output_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>

// Steps that never pass the end of a run, and that are tried again if a trial state fails.
namespace cia_odeint::detail {

inline void require_leading(double t_start, double t_end, double dt) {
    if (!(std::isfinite(dt) && dt != 0 && (t_end - t_start) * dt >= 0))
        fail("the step ", dt, " does not lead from ", t_start, " to ", t_end);
}

/// The step, or the longest one for which t + dt, as it is rounded, does not pass the end.
template <class Time>
Time step_within(Time t, Time dt, Time end) {
    const auto passes = [&](Time step) { return dt > 0 ? t + step > end : t + step < end; };
    Time step = passes(dt) ? end - t : dt;
    while (passes(step))
        step = std::nextafter(step, Time{0});
    return step;
}

/// Whether what is left of a run that began at `start` is only the rounding of its steps.
template <class Time>
bool has_arrived(Time start, Time t, Time end) {
    return t == end || (t != start && std::isfinite(end) &&
                        std::abs(end - t) <= 2 * std::numeric_limits<Time>::epsilon() *
                                                 std::max(std::abs(start), std::abs(end)));
}

/// False if `attempt` met a state outside a domain, and a shorter step might not.
template <class Time, class Attempt>
bool survives(Time t, Time dt, Attempt&& attempt) {
    try {
        attempt();
        return true;
    } catch (const domain_error&) {
        if (!is_worth_retrying<Time>(t, dt))
            throw;
    } catch (const non_finite_error&) {
        if (!is_worth_retrying<Time>(t, dt))
            throw;
    }
    return false;
}

template <class Stepper>
inline constexpr bool has_fixed_steps = false;
template <class Stepper>
inline constexpr bool has_fixed_steps<boost::numeric::odeint::dense_output_runge_kutta<
    Stepper, boost::numeric::odeint::stepper_tag>> = true;

/// One step of a stepper with dense output.
template <class Stepper, class System, class Time>
void dense_step(Stepper& stepper, System& system, Time end) {
    const Time t = stepper.current_time();
    for (Time dt = step_within<Time>(t, stepper.current_time_step(), end);; dt /= 4) {
        if (dt != stepper.current_time_step())
            stepper.initialize(stepper.current_state(), t, dt);
        const auto attempt = [&] { stepper.do_step(system); };
        if constexpr (has_fixed_steps<Stepper>)
            return attempt();
        else if (survives(t, dt, attempt))
            return;
    }
}

} // namespace cia_odeint::detail

#endif
