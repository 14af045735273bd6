#ifndef CIA_ODEINT_RUN_DETAIL_ADAPTIVE_STEPPING_HPP
#define CIA_ODEINT_RUN_DETAIL_ADAPTIVE_STEPPING_HPP

#include <cia_odeint/run/detail/error_scale.hpp>
#include <cia_odeint/run/detail/pace_watch.hpp>
#include <cia_odeint/run/detail/stepping.hpp>
#include <cia_odeint/run/detail/time_marks.hpp>
#include <cia_odeint/stepper/detail/bounded_step.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Steps as long as the tolerance allows, up to the longest step and the model's next mark. A step
/// ends just before a switch, and the next starts just after it, so that no stage sees the other
/// side. A state within a step comes from the dense output, or else from a side run over part of
/// that step.
class adaptive_stepping final : public stepping {
public:
    adaptive_stepping(const run_context& run, const snapshot& from)
        : run_(run), clock_(run.clock), end_(run.settings.t_end),
          max_step_(run.settings.max_step.value_or((end_ - clock_.start) / 200)),
          method_(make_method()), scale_(run.settings, run.x, from["magnitudes"]),
          marks_(run.system.timing, run.system.switching_times, clock_.start, end_,
                 *layout_of(run.system.drift).scope),
          pace_(run.system, run.settings, run.kind.is_implicit, run.x, clock_.t), from_(clock_.t),
          to_(clock_.t), is_stuck_(run.x.dimension()) {
        access::data(run_.x).absolute_tolerances = scale_.tolerances();
        if (run.system.timing && run.system.timing->has_link_switches())
            run.note(
                message("note: a switching time differs from link to link, and steps do not end "
                        "on those; keep ",
                        run.settings.spelled("max_step"), " below the shortest pulse"));
    }

    adaptive_stepping(const adaptive_stepping&) = delete;
    adaptive_stepping& operator=(const adaptive_stepping&) = delete;
    ~adaptive_stepping() override { access::data(run_.x).absolute_tolerances = nullptr; }

    bool has_whole_step() const override { return clock_.t < end_; }

    void step() override {
        for (std::size_t tries = 1;; ++tries) {
            const double wanted = std::min(clock_.dt, max_step_);
            double target = clock_.t + wanted * (1 + 1e-9) < end_ ? clock_.t + wanted : end_;
            const time_mark mark = marks_.next(clock_.t, target);
            target =
                std::min(target, mark.time - (mark.is_switch ? marks_.margin_at(mark.time) : 0));
            if (mark.is_switch && target <= clock_.t + marks_.margin_at(mark.time)) {
                from_ = to_ = clock_.t;
                return pass_switch(mark.time);
            }
            if (!(target > clock_.t))
                fail_to_step(clock_.t);
            const double dt = step_within(clock_.t, target - clock_.t, target);
            const step_outcome outcome = try_step(dt, tries);
            // A step that was cut short says little of the next.
            clock_.dt = outcome.taken > 0 && dt < 0.999 * wanted ? std::max(clock_.dt, outcome.next)
                                                                 : outcome.next;
            if (outcome.taken == 0) {
                clock_.dt = std::min(clock_.dt, 0.9 * std::min(dt, wanted));
                continue;
            }
            from_ = clock_.t;
            to_ = clock_.t = outcome.taken < dt ? clock_.t + outcome.taken : target;
            account_for_step(tries);
            if (mark.is_switch && clock_.t == target)
                pass_switch(mark.time);
            return;
        }
    }

    std::optional<double> due_sample(std::size_t number) const override {
        const double slack = 1e-9 * std::min(clock_.every, end_ - clock_.start);
        double t = clock_.start + to_double(number) * clock_.every;
        t = std::abs(t - end_) < slack ? end_ : t;
        return t <= clock_.t ? std::optional(t) : std::nullopt;
    }

    const run_state& state_at(double t) override {
        if (t >= to_ || from_ == to_)
            return run_.x;
        if (within_.dimension() == 0)
            within_ = run_.x;
        if (method_->has_dense_output())
            method_->interpolate(run_.x, std::max(t, from_), within_);
        else
            run_aside(t);
        return within_;
    }

    void save(snapshot& into) const override { into.arrays["magnitudes"] = scale_.save(); }

private:
    std::unique_ptr<adaptive_method> make_method() const {
        return make_adaptive_method(run_.kind.name, run_.system.drift, run_.settings.tolerance);
    }

    [[noreturn]] void fail_to_step(double t) const {
        fail<std::runtime_error>("the step shrank to nothing at t = ", t,
                                 "; the solution may blow up there, or ",
                                 run_.settings.spelled("tolerance"), " be out of reach");
    }

    error_scale::urgency urgency_of(double t, double dt) const {
        constexpr double roundings = 64 * std::numeric_limits<double>::epsilon();
        const double usual = (end_ - clock_.start) / 200;
        return dt <= roundings * std::max(std::abs(t), 1e-6 * usual)
                   ? error_scale::urgency::shortest_step
               : dt <= roundings * usual ? error_scale::urgency::short_step
                                         : error_scale::urgency::none;
    }

    step_outcome try_step(double dt, std::size_t tries) {
        const double t = clock_.t;
        run_state& x = run_.x;
        // Rounding shows in steps that keep failing, or that have become short.
        bool measures =
            tries % 4 == 0 || (tries == 1 && clock_.steps % 64 == 0 && dt < longest_ / 2);
        const auto advance = [&](const network_system<double>& bound, double length, bool afresh) {
            if (afresh)
                method_->reset();
            if (tries > 1)
                scale_.predict(bound, x, t, length);
            if (std::exchange(measures, false))
                scale_.measure_rounding(bound, x, t, length, longest_, t - clock_.start);
            scale_.prepare(length, tries > 1 ? urgency_of(t, length) : error_scale::urgency::none);
            if (!method_->has_dense_output()) {
                start_ = x;
                bound_ = bound;
            }
            double next = length;
            const bool succeeded = attempt_safely(*method_, bound, x, t, next);
            return attempt<double>{view_of(x), succeeded, next};
        };
        step_method method;
        method.is_adaptive = true;
        return delayed_step<double>(run_.history, run_.system.drift, view_of(x), t, dt, method,
                                    advance);
    }

    static bool attempt_safely(adaptive_method& method, const network_system<double>& f,
                               run_state& x, double t, double& dt) {
        bool succeeded = false;
        if (const double tried = dt;
            !survives(t, tried, [&] { succeeded = method.attempt(f, x, t, dt); }))
            dt = tried / 4;
        return succeeded;
    }

    void account_for_step(std::size_t tries) {
        ++clock_.steps;
        longest_ = std::max(longest_, to_ - from_);
        side_time_ = HUGE_VAL;
        scale_.follow(run_.x, clock_.t);
        pace_.step(run_.x, clock_.t, tries, run_.note);
        for (std::size_t c = 0; c < is_stuck_.size() && clock_.steps > 2000; ++c)
            if (scale_.has_died(c) && !std::exchange(has_noted_decay_, true))
                run_.note(
                    message("note: ", run_.system.components[c],
                            " has fallen below 1e-40 of its peak, and steps still follow it; ",
                            run_.settings.spelled("absolute_tolerance"), " would spare those"));
        for (std::size_t c = 0; c < is_stuck_.size(); ++c)
            if (scale_.is_stuck(c) && !is_stuck_[c]) {
                is_stuck_[c] = true;
                run_.note(message("note: the equations keep jumping where ",
                                  run_.system.components[c],
                                  " is near 0, so from t = ", briefly(clock_.t),
                                  " on its absolute tolerance goes by its peak"));
            }
    }

    void pass_switch(double time) {
        clock_.t = std::min(end_, time + marks_.margin_at(time));
        method_->reset();
        note_switch(run_.history);
    }

    /// The history still serves the times of the last step.
    void run_aside(double t) {
        if (!side_)
            side_ = make_method();
        if (t < side_time_) {
            within_ = start_;
            side_time_ = from_;
        }
        access::data(within_).absolute_tolerances = scale_.tolerances();
        for (double dt = t - side_time_; t - side_time_ > marks_.margin_at(t);) {
            const double tried = dt = step_within(side_time_, dt, t);
            if (!(side_time_ + tried > side_time_))
                fail_to_step(side_time_);
            scale_.prepare(tried, urgency_of(side_time_, tried));
            side_time_ += attempt_safely(*side_, *bound_, within_, side_time_, dt) ? tried : 0;
        }
    }

    const run_context& run_;
    run_clock& clock_;
    double end_;
    double max_step_;
    std::unique_ptr<adaptive_method> method_;
    error_scale scale_;
    time_marks marks_;
    pace_watch pace_;
    double from_; // Of the last step.
    double to_;
    double longest_ = 0;
    std::vector<bool> is_stuck_;
    bool has_noted_decay_ = false;
    run_state within_;
    // For the side runs.
    std::unique_ptr<adaptive_method> side_;
    std::optional<network_system<double>> bound_;
    run_state start_;
    double side_time_ = HUGE_VAL; // That of `within_`.
};

} // namespace cia_odeint::detail

#endif
