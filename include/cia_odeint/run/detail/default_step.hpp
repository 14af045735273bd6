#ifndef CIA_ODEINT_RUN_DETAIL_DEFAULT_STEP_HPP
#define CIA_ODEINT_RUN_DETAIL_DEFAULT_STEP_HPP

#include <cia_odeint/observe/safety_net.hpp>
#include <cia_odeint/run/detail/fastest_rate.hpp>
#include <cia_odeint/run/detail/notes.hpp>
#include <cia_odeint/run/stepper_kind.hpp>
#include <cia_odeint/text/detail/time_dependence.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <set>
#include <string>
#include <utility>

namespace cia_odeint::detail {

inline constexpr double usual_step = 0.1;

/// The largest of 1, 2 and 5 times a power of ten that is not above it. Such a step does not depend
/// on the rounding of the rate, and divides the usual times between samples.
inline double round_step(double most) {
    const double exponent = std::floor(std::log10(most) + 1e-9);
    const double power = std::pow(10.0, std::abs(exponent));
    const double digits = exponent < 0 ? most * power : most / power;
    const double leading = digits > 5 - 1e-6 ? 5 : digits > 2 - 1e-6 ? 2 : 1;
    return exponent < 0 ? leading / power : leading * power;
}

/// The time in which one variant's fastest wave turns by 1, among its first marks. A pulse counts
/// as half a wave. A sharp edge does not count, since any step errs there by only its own length.
/// The time up to the first switch may be either, and counts as `first_turn`.
inline double shortest_excursion(time_dependence::view& view, double start, double end,
                                 double first_turn) {
    double shortest = HUGE_VAL;
    double from = start;
    double last_switch = start;
    const auto count = [&](double at, double length, double turn) {
        if (length / turn < shortest &&
            (at - 4 * length < start || view.has_excursion(at - 4 * length, at + 5 * length)))
            shortest = length / turn;
    };
    for (int marks = 0; marks < 64 && from < end; ++marks) {
        const double length = view.smooth_length(from, end - from, end - from, {1, 2, 1}, 6);
        const double to = from + (length > 0 ? length : 1e-3 * (end - start));
        const double found = view.first_switch(from, to);
        if (found < HUGE_VAL && found - last_switch > 1e-9 * (end - start))
            count(last_switch, found - last_switch, last_switch > start ? pi : first_turn);
        // A stretch may also end because a fast part is switched on there.
        if (found == HUGE_VAL && length > 0 && length < end - from &&
            view.first_switch(to, to + length) == HUGE_VAL)
            count(from, length, 1);
        last_switch = found < HUGE_VAL ? found : last_switch;
        from = std::min(to, found + 2 * blur_of(std::min(to, found), end - start));
    }
    return shortest;
}

/// One over the shortest such time of a sample of the variants, or between two given switches.
/// `timing` may be null.
inline double drive_rate(const time_dependence* timing, const std::vector<double>& switches,
                         const distribution& scope, double start, double end, double first_turn) {
    double shortest = HUGE_VAL;
    const std::set<double> given(switches.begin(), switches.end());
    double before = -HUGE_VAL;
    for (const double time : given)
        if (time >= start && time <= end)
            shortest = std::min(shortest, (time - std::exchange(before, time)) / pi);
    const std::size_t variants = timing != nullptr ? timing->variants() : 0;
    for (std::size_t k = 0, count = std::min<std::size_t>(64, variants); k < count; ++k) {
        time_dependence::view view(*timing, end - start);
        view.select(k * variants / count);
        shortest = std::min(shortest, shortest_excursion(view, start, end, first_turn));
    }
    double rate = 1 / shortest;
    scope.together([&] { scope.max(&rate, 1); });
    return rate;
}

inline double drive_rate(const run_system& system, double start, double end) {
    return drive_rate(system.timing.get(), system.switching_times, *layout_of(system.drift).scope,
                      start, end, 1);
}

/// A reset acts once in each step for which it holds, so a shorter step would change what it adds.
/// That is the user's to decide.
inline void check_timed_resets(const run_system& system, const run_settings& settings, double t,
                               double dt, note_function note) {
    const double window = pi / drive_rate(system.reset_timing.get(), {},
                                          *layout_of(system.drift).scope, t, settings.t_end, pi);
    if (window < dt * (1 - 1e-6))
        note(message("warning: a \"when\" holds for only ", briefly(window), ", so steps of ", dt,
                     " may miss it; set ", settings.spelled("dt")));
    else if (window > 1.5 * dt && window < 2 * usual_step && !settings.dt)
        note(message("warning: a \"when\" holds for ", briefly(window),
                     ", and so acts in each of about ", briefly(window / dt), " steps"));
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
    double rate = 0;
    if ((is_short || !kind.is_implicit) &&
        layout_of(system.drift)
            .holds_anywhere(!settings.dt || cost < 1e6 || length / dt * kind.evaluations >= 300))
        rate = rate_estimate(system.drift, x, t)(
            is_short ? 0 : std::min(1.0, kind.stable_up_to) / dt, settings.dt ? 2 : 6);
    rate *= kind.stable_up_to < 1 ? 1 / kind.stable_up_to : 1;
    const double drive = drive_rate(system, t, settings.t_end);
    if (settings.dt || drive * length <= 1e6 || drive <= rate)
        rate = std::max(rate, drive);
    else
        note(message("warning: a pulse or a wave of the model has a time scale of only ",
                     briefly(1 / drive),
                     ", and the default step does not resolve it; if it matters, set ",
                     settings.spelled("dt")));
    if (!is_short && rate * dt <= 1 + 1e-6)
        return dt;
    const std::string cause =
        rate > 0 ? "the model's fastest time scale at its start" +
                       std::string(kind.stable_up_to < 1 ? ", for this stepper," : "") +
                       " is about " + briefly(1 / rate) + ","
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
