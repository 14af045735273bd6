#ifndef CIA_ODEINT_RUN_DETAIL_FIXED_STEPPING_HPP
#define CIA_ODEINT_RUN_DETAIL_FIXED_STEPPING_HPP

#include <cia_odeint/run/detail/default_step.hpp>
#include <cia_odeint/run/detail/stepping.hpp>
#include <cia_odeint/stepper/with_delays.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>

namespace cia_odeint::detail {

/// Steps on the grid start + k dt, with a last shorter one where the end lies between.
class fixed_stepping final : public stepping {
public:
    fixed_stepping(const run_context& run, const snapshot& from)
        : run_(run), clock_(run.clock),
          method_(make_fixed_method(run.kind.name, run.system, clock_.dt, run.settings.tolerance,
                                    clock_.earlier_steps + clock_.steps)),
          stepper_(run.system.resets ? with_resets(as_stepper{method_.get()}, *run.system.resets)
                                     : resetting_stepper(as_stepper{method_.get()}),
                   run.history) {
        const double steps = (run.settings.t_end - clock_.start) / clock_.dt;
        if (!(steps < 1e15))
            fail(run.settings.spelled("t_end"), " must be at most 1e15 steps of ", clock_.dt,
                 " away, but is ", run.settings.t_end);
        whole_steps_ =
            static_cast<std::size_t>(steps * (1 + 1e-15) + (run.system.map ? 0.5 : slack));
        const double stride = std::clamp(std::round(clock_.every / clock_.dt), 1.0, 1e18);
        stride_ = static_cast<std::size_t>(stride);
        if (run.settings.every && std::abs(stride * clock_.dt - clock_.every) > 1e-6 * clock_.every)
            run.note(message("note: samples fall on steps, so they are ", stride * clock_.dt,
                             " apart, and not the ", clock_.every, " of ",
                             run.settings.spelled("every")));
        if (run.settings.max_step && *run.settings.max_step < clock_.dt)
            fail(run.settings.spelled("max_step"), " is for adaptive steps; the step of ",
                 run.kind.name, " is set by ", run.settings.spelled("dt"));
        method_->load(from);
        check_timed_resets(run.system, run.settings, clock_.t, clock_.dt, run.note);
        if (!run.system.map && !run.kind.is_implicit &&
            (!run.settings.dt || run.kind.stable_up_to < 1))
            check_stride_ = std::max<std::size_t>(50, whole_steps_ / 8);
    }

    bool has_whole_step() const override { return clock_.steps < whole_steps_; }

    void step() override {
        std::optional<run_state> before;
        if (check_stride_ > 0 && (clock_.steps + 1) % check_stride_ == 0)
            before = run_.x;
        stepper_.do_step(run_.system.drift, run_.x, clock_.t, clock_.dt);
        clock_.t = clock_.start + to_double(++clock_.steps) * clock_.dt;
        if (before)
            check_step(*before);
    }

    bool finish() override {
        const double end = run_.settings.t_end;
        if (run_.system.map || end - clock_.t <= slack * clock_.dt + 1e-15 * std::abs(end))
            return false;
        stepper_.do_step(run_.system.drift, run_.x, clock_.t, end - clock_.t);
        clock_.t = end;
        ++clock_.steps;
        return true;
    }

    std::optional<double> due_sample(std::size_t number) const override {
        return clock_.steps / stride_ >= number ? std::optional(clock_.t) : std::nullopt;
    }

    const run_state& state_at(double /*t*/) override { return run_.x; }

    bool can_save() const override { return clock_.steps == 0 || method_->can_save(); }
    void save(snapshot& into) const override { method_->save(into); }

private:
    static constexpr double slack = 1e-9; // So that 20 / 0.1 is 200 steps, however it rounds.

    /// The default step was chosen at the start, so it is looked at again eight times. Between
    /// resets a spike may be as fast as it likes.
    void check_step(run_state& before) {
        add_scaled(before, before, -1, run_.x);
        const std::vector<double> moves = component_sizes(before);
        double turn = 0; // Of a typical phase.
        for (std::size_t c = 0, width = before.dimension(); c < width; ++c)
            if (layout_of(run_.system.drift).is_phase[c] && !run_.settings.dt)
                turn = std::max(turn, moves[width + c] * moves[width + c]);
        const double most = run_.kind.stable_up_to / clock_.dt;
        const double rate =
            run_.system.resets ? 0 : rate_estimate(run_.system.drift, run_.x, clock_.t)(most, 2);
        if (rate <= most && turn <= pi / 2)
            return;
        check_stride_ = 0;
        run_.note(message(
            "warning: at t = ", briefly(clock_.t),
            rate > most ? " the model's fastest time scale is about " + briefly(1 / rate) +
                              ", at which steps of " + briefly(clock_.dt) + " are unstable"
                        : " the phases turn by " + briefly(turn) +
                              " in a step, which is too far unless only their differences matter",
            "; shorten ", run_.settings.spelled("dt")));
    }

    struct as_stepper {
        using state_type = run_state;
        using deriv_type = run_state;
        using value_type = double;
        using time_type = double;
        using algebra_type = parallel_algebra;
        using stepper_category = boost::numeric::odeint::stepper_tag;

        fixed_method* method;

        unsigned short order() const { return method->order(); }
        void do_step(derivative_ref f, run_state& x, double t, double dt) const {
            method->step(f, x, t, dt);
        }
    };

    const run_context& run_;
    run_clock& clock_;
    std::unique_ptr<fixed_method> method_;
    delayed_fixed_stepper<resetting_stepper<as_stepper>> stepper_;
    std::size_t whole_steps_ = 0;
    std::size_t check_stride_ = 0; // 0 if the step is not looked at again.
    std::size_t stride_ = 1;       // From one sample to the next.
};

} // namespace cia_odeint::detail

#endif
