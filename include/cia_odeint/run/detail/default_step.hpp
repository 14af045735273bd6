#ifndef CIA_ODEINT_RUN_DETAIL_DEFAULT_STEP_HPP
#define CIA_ODEINT_RUN_DETAIL_DEFAULT_STEP_HPP

#include <cia_odeint/observe/safety_net.hpp>
#include <cia_odeint/run/detail/fastest_rate.hpp>
#include <cia_odeint/run/detail/time_marks.hpp>
#include <cia_odeint/run/stepper_kind.hpp>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <string>

namespace cia_odeint::detail {

using note_function = function_ref<void(const std::string&)>;

inline constexpr double usual_step = 0.1;

/// With three digits.
inline std::string briefly(double value) {
    std::ostringstream digits;
    digits.precision(3);
    digits << value;
    return digits.str();
}

/// The largest of 1, 2 and 5 times a power of ten that is not above it. Such a step does not depend
/// on the rounding of the rate, and divides the usual times between samples.
inline double round_step(double most) {
    const double exponent = std::floor(std::log10(most) + 1e-9);
    const double power = std::pow(10.0, std::abs(exponent));
    const double digits = exponent < 0 ? most * power : most / power;
    const double leading = digits > 5 - 1e-6 ? 5 : digits > 2 - 1e-6 ? 2 : 1;
    return exponent < 0 ? leading / power : leading * power;
}

/// The fixed step of a new run: the user's, or else one that suits the model at its start.
inline double choose_fixed_step(const run_system& system, const run_settings& settings,
                                const stepper_kind& kind, const run_state& x, double t,
                                note_function note) {
    const double length = settings.t_end - t;
    const double dt = settings.dt.value_or(usual_step);
    if (system.map || length == 0)
        return dt;
    const bool is_short = !settings.dt && length < dt;
    // A warning may cost 2% of a run, or a few milliseconds.
    const double cost = cost_of_evaluation(system.drift) + to_double(x.size());
    const distribution& scope = *layout_of(system.drift).scope;
    double rate = 0;
    if ((is_short || !kind.is_implicit) &&
        layout_of(system.drift)
            .holds_anywhere(!settings.dt || cost < 1e6 || length / dt * kind.evaluations >= 300))
        rate = rate_estimate(system.drift, x, t)(is_short ? 0 : 1 / dt, settings.dt ? 2 : 6);
    if (system.timing)
        rate = std::max(rate, 1 / drive_time_scale(*system.timing, t, settings.t_end));
    scope.together([&] { scope.max(&rate, 1); });
    if (!is_short && rate * dt <= 1 + 1e-6)
        return dt;
    const std::string cause =
        rate > 0 ? "the model's fastest time scale at its start is about " + briefly(1 / rate) + ","
                 : "";
    if (settings.dt) {
        note(message("warning: ", cause, " and the step ", dt,
                     " is longer, so the result may be far off; shorten ", settings.spelled("dt")));
        return dt;
    }
    const double step = round_step(std::min(0.1 / rate, is_short ? length / 200 : HUGE_VAL));
    note(message("note: ", is_short ? message("the run is shorter than ", usual_step, ",") : cause,
                 " so it takes ", briefly(std::ceil(length / step - 1e-9)), " steps of ", step,
                 "; ", settings.spelled("dt"), " sets another"));
    return step;
}

} // namespace cia_odeint::detail

#endif
