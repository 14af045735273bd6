#ifndef CIA_ODEINT_RUN_DETAIL_FIXED_STEPPING_HPP
#define CIA_ODEINT_RUN_DETAIL_FIXED_STEPPING_HPP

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
    }

    bool has_whole_step() const override { return clock_.steps < whole_steps_; }

    void step() override {
        stepper_.do_step(run_.system.drift, run_.x, clock_.t, clock_.dt);
        clock_.t = clock_.start + to_double(++clock_.steps) * clock_.dt;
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
    std::size_t stride_ = 1; // From one sample to the next.
};

} // namespace cia_odeint::detail

#endif
