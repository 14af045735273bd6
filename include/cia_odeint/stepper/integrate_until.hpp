#ifndef CIA_ODEINT_STEPPER_INTEGRATE_UNTIL_HPP
#define CIA_ODEINT_STEPPER_INTEGRATE_UNTIL_HPP

#include <cia_odeint/stepper/detail/bounded_step.hpp>

#include <boost/numeric/odeint/integrate/null_observer.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <cstddef>
#include <type_traits>

namespace cia_odeint {

struct stop_report {
    bool met = false; ///< Whether the condition ended the run.
    double time = 0;
    std::size_t steps = 0;
};

/// Integrates until `condition(x, t)` is true, or else to `t_end`, and leaves that state in `x`.
///
/// The condition is tested after each step, so one that holds only within a step is missed; its
/// time is then found by bisection on the dense output. The observer sees each step and the end.
/// Its steps are those of `integrate_to`.
template <class Stepper, class System, class State, class Condition,
          class Observer = boost::numeric::odeint::null_observer>
stop_report integrate_until(Stepper stepper, System system, State& x, double t_start, double t_end,
                            double dt, Condition condition, Observer observer = {}) {
    namespace odeint = boost::numeric::odeint;
    using stepper_type = typename odeint::unwrap_reference<Stepper>::type;
    using time = typename stepper_type::time_type;
    static_assert(
        std::is_base_of_v<odeint::dense_output_stepper_tag,
                          typename stepper_type::stepper_category>,
        "integrate_until needs a stepper with dense output, such as one from make_dense_output");
    static_assert(std::is_same_v<std::invoke_result_t<Condition&, const State&, time>, bool>,
                  "the condition is called as condition(x, t), and returns bool");
    detail::require_leading(t_start, t_end, dt);
    stepper_type& dense = stepper;
    typename odeint::unwrap_reference<Observer>::type& observe = observer;

    const auto end = static_cast<time>(t_end);
    const auto start = static_cast<time>(t_start);
    time now = start;
    stop_report report{condition(x, now)};
    observe(x, now);
    dense.initialize(x, now, static_cast<time>(dt));
    while (!report.met && now != end) {
        time unmet = now;
        detail::dense_step(dense, system, end);
        ++report.steps;
        now = detail::has_arrived<time>(start, dense.current_time(), end) ? end
                                                                          : dense.current_time();
        dense.calc_state(now, x);
        report.met = condition(x, now);
        for (int halving = 0; report.met && halving < 52; ++halving) {
            const time middle = unmet + (now - unmet) / 2;
            dense.calc_state(middle, x);
            (condition(x, middle) ? now : unmet) = middle;
        }
        if (report.met)
            dense.calc_state(now, x);
        observe(x, now);
    }
    report.time = now;
    return report;
}

} // namespace cia_odeint

#endif
