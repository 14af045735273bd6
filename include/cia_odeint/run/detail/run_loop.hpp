#ifndef CIA_ODEINT_RUN_DETAIL_RUN_LOOP_HPP
#define CIA_ODEINT_RUN_DETAIL_RUN_LOOP_HPP

#include <cia_odeint/observe/safety_net.hpp>
#include <cia_odeint/run/detail/adaptive_stepping.hpp>
#include <cia_odeint/run/detail/default_step.hpp>
#include <cia_odeint/run/detail/fixed_stepping.hpp>
#include <cia_odeint/run/detail/time_mean.hpp>
#include <cia_odeint/run/simulate.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// One run, from where it is to its end, with its samples and snapshots.
class run_loop {
public:
    /// A null snapshot stands for the system's initial state.
    run_loop(const run_system& system, const run_settings& settings, const run_hooks& hooks,
             const snapshot* from)
        : system_(system), settings_(settings), hooks_(hooks), layout_(layout_of(system.drift)),
          kind_(choose_stepper(settings, stepper_needs().add(system))),
          history_({settings.tolerance, nullptr, settings.rounds_delays}),
          run_{system,
               settings,
               kind_,
               history_,
               clock_,
               result_.x,
               [this](const std::string& line) { note(line); }} {
        const snapshot none;
        const snapshot& saved = from != nullptr ? *from : none;
        layout_.scope->together(
            [&] { clock_ = from != nullptr ? run_clock::of(saved) : run_clock(); });
        result_.x = make_state(system.drift, from != nullptr ? saved["state"] : system.initial);
        require_finite_state(view_of(result_.x), clock_.t);
        for (const std::string& line : system.notes)
            note("note: " + line);
        if (saved["progress"].empty())
            begin(from);
        else
            layout_.scope->together([&] { resume(saved); });
        if ((settings.t_end - clock_.start) / clock_.every > 1e8)
            fail(settings.spelled("every"), " ", clock_.every, " would take more than 1e8 samples");
        reach_ = settings.kept_past ? *settings.kept_past : longest_delay(system.drift);
        keep_states(history_, reach_, (hands_on_states() ? saved : none)["past states"]);
        if (kind_.is_adaptive)
            steps_ = std::make_unique<adaptive_stepping>(run_, saved);
        else
            steps_ = std::make_unique<fixed_stepping>(run_, saved);
        if (settings.averages)
            mean_.emplace(run_, saved["means"], result_.samples);
    }

    run_result run() {
        if (hooks_.on_start)
            hooks_.on_start(result_.x, clock_.t);
        if (result_.samples.empty())
            sample(clock_.t);
        cast_nets();
        while (steps_->has_whole_step()) {
            if (steps_->can_save() && pauses())
                return finish(false);
            steps_->step();
            if (mean_)
                mean_->add_step(*steps_);
            while (const std::optional<double> t = steps_->due_sample(sample_count()))
                sample(*t);
            for (const safety_net<double>& net : nets_)
                net(result_.x, clock_.t);
            if (hooks_.on_progress)
                hooks_.on_progress(
                    std::min(1.0, (clock_.t - clock_.start) / (settings_.t_end - clock_.start)));
        }
        end_run();
        return finish(true);
    }

private:
    void note(const std::string& line) {
        result_.notes.push_back(line);
        if (hooks_.on_note)
            hooks_.on_note(line);
    }

    /// A run that keeps none still needs those that it starts from, until its first step.
    bool hands_on_states() const { return reach_ > 0 || clock_.steps == 0; }

    std::vector<double> past_states() const {
        return hands_on_states() ? kept_states(history_) : std::vector<double>();
    }

    void begin(const snapshot* from) {
        const double length = settings_.t_end - clock_.t;
        if (length < 0)
            fail(settings_.spelled("t_end"), " must not lie before the start at ", clock_.t,
                 ", but is ", settings_.t_end);
        if (from != nullptr && from->arrays.count("past states") > 0)
            require_past((*from)["past states"]);
        clock_.dt = kind_.is_adaptive ? settings_.dt.value_or(usual_step)
                                      : choose_fixed_step(system_, settings_, kind_, result_.x,
                                                          clock_.t, run_.note);
        clock_.every = settings_.every.value_or(length > 0 ? length / 200 : clock_.dt);
    }

    void require_past(const std::vector<double>& states) const {
        // A trace begins with the time of its first piece.
        const double known = states.empty() ? 0 : -states[0];
        const double needed = longest_delay(system_.drift);
        if (layout_.holds_anywhere(known < needed * (1 - 1e-9)))
            fail("the delays reach back by ", needed,
                 ", but the earlier run kept its past for only ", known,
                 "; give that run a longer ", settings_.spelled("kept_past"));
    }

    void resume(const snapshot& saved) {
        const auto refuse = [](const std::string& what) {
            fail("the snapshot is of a run with another ", what,
                 "; to begin a new run from it, take its as_start()");
        };
        if (!saved["identity"].empty() && saved["identity"][0] != identity())
            refuse("model, value or seed");
        if (!saved["stepper"].empty() && saved["stepper"] != stepper_code())
            refuse("stepper");
        if (!kind_.is_adaptive && settings_.dt.value_or(clock_.dt) != clock_.dt)
            fail("the run began with a step of ", clock_.dt, ", and cannot resume with another ",
                 settings_.spelled("dt"));
        if (settings_.every.value_or(clock_.every) != clock_.every)
            refuse(settings_.spelled("every"));
        if (clock_.t > settings_.t_end + (system_.map ? 0.5 : 1e-9) * clock_.dt)
            fail("the run has come to t = ", clock_.t, ", beyond ", settings_.spelled("t_end"), " ",
                 settings_.t_end);
        result_.samples = saved["history"];
        run_clock::expect(!result_.samples.empty() && result_.samples.size() % row_size() == 0);
        run_clock::expect(!system_.drift.has_delays() || clock_.steps == 0 ||
                          !saved["past"].empty());
        history_.restore(saved["past"]);
        if (kind_.is_adaptive || system_.map || clock_.t >= settings_.t_end)
            return;
        if (clock_.steps == 0) {
            clock_.dt =
                choose_fixed_step(system_, settings_, kind_, result_.x, clock_.t, run_.note);
        } else if (const double rate = drive_rate(system_, clock_.t, settings_.t_end);
                   rate * clock_.dt > 1 + 1e-6) {
            note(message("warning: the run goes on with its step of ", clock_.dt,
                         ", but a pulse or a wave ahead has a time scale of ", briefly(1 / rate)));
        } else if (!settings_.dt && clock_.dt != usual_step) {
            note(message("note: the run goes on with the step that it began with, ", clock_.dt));
        }
    }

    double identity() const { return static_cast<double>(system_.identity >> 11U); }

    /// Euler's steps are the same with and without noise.
    std::vector<double> stepper_code() const {
        const std::string name = (kind_.name == "euler-maruyama" ? "euler" : kind_.name) +
                                 (settings_.rounds_delays ? " with rounded delays" : "");
        return {name.begin(), name.end()};
    }

    snapshot save(bool is_resumable = true) const {
        snapshot saved;
        clock_.save(saved);
        saved.arrays["state"] = result_.x.to_vector();
        saved.arrays["history"] = result_.samples;
        saved.arrays["stepper"] = stepper_code();
        if (system_.identity != 0)
            saved.arrays["identity"] = {identity()};
        if (std::vector<double> past = is_resumable ? history_.save() : std::vector<double>();
            !past.empty())
            saved.arrays["past"] = std::move(past);
        if (std::vector<double> states = past_states(); !states.empty())
            saved.arrays["past states"] = std::move(states);
        if (mean_)
            saved.arrays["means"] = mean_->save();
        steps_->save(saved);
        return saved;
    }

    bool asks(const std::function<bool()>& hook) const {
        return hook && (layout_.scope->is_whole() ? hook() : layout_.holds_anywhere(hook()));
    }

    /// Hands out a snapshot if one is wanted, and says whether to stop.
    bool pauses() {
        const bool stops = asks(hooks_.should_stop);
        if (!stops && !asks(hooks_.wants_snapshot))
            return false;
        snapshot saved = save();
        if (hooks_.on_snapshot)
            hooks_.on_snapshot(saved, false);
        if (stops)
            result_.end = std::move(saved);
        return stops;
    }

    /// A longer run would take neither a last short step nor a last sample off the grid. So the
    /// snapshot comes before both.
    void end_run() {
        snapshot& saved = result_.end;
        if (settings_.keeps_snapshot != kept_snapshot::none) {
            saved = save(settings_.keeps_snapshot == kept_snapshot::whole);
            if (hooks_.on_snapshot && steps_->can_save())
                hooks_.on_snapshot(saved, true);
        }
        if (steps_->finish()) {
            if (mean_)
                mean_->add_step(*steps_);
            if (settings_.keeps_snapshot != kept_snapshot::none) {
                saved.arrays["end/time"] = {clock_.t};
                saved.arrays["end/state"] = result_.x.to_vector();
                saved.arrays["end/past states"] = past_states();
            }
        }
        for (const safety_net<double>& net : nets_)
            net.finish(result_.x, clock_.t);
        if (result_.samples[result_.samples.size() - row_size()] != clock_.t)
            sample(clock_.t);
        if (mean_)
            result_.means = mean_->means();
    }

    run_result finish(bool has_finished) {
        steps_.reset(); // This takes its absolute tolerances off the state.
        result_.has_finished = has_finished;
        result_.t = clock_.t;
        result_.steps = clock_.steps;
        result_.stepper = kind_.name;
        result_.dt = clock_.dt;
        result_.every = clock_.every;
        for (const observable& one : system_.observables)
            result_.names.push_back(one.name);
        return std::move(result_);
    }

    std::size_t row_size() const { return 1 + system_.observables.size(); }
    std::size_t sample_count() const { return result_.samples.size() / row_size(); }

    void sample(double t) {
        const run_state& x = steps_->state_at(t);
        const std::size_t expected = result_.samples.size() + row_size();
        result_.samples.push_back(t);
        system_.observe(x, t, result_.samples);
        if (result_.samples.size() != expected)
            fail("observe must append one value for each of the ", system_.observables.size(),
                 " observables");
        if (hooks_.on_sample)
            hooks_.on_sample(x, t);
    }

    void cast_nets() {
        const double left = settings_.t_end - clock_.t;
        const double steps = std::max(left / clock_.dt, kind_.is_adaptive ? 200.0 : 0.0);
        for (const network_system<double>& one : system_.systems()) {
            const double per_step = nets_.empty() ? kind_.evaluations : 1;
            nets_.emplace_back(one, steps * per_step, per_step)(result_.x, clock_.t);
        }
    }

    const run_system& system_;
    const run_settings& settings_;
    const run_hooks& hooks_;
    const state_layout& layout_;
    const stepper_kind& kind_;
    delay_history<double> history_;
    double reach_ = 0; // Of the past states that it keeps.
    run_clock clock_;
    run_result result_;
    run_context run_;
    std::unique_ptr<stepping> steps_;
    std::optional<time_mean> mean_;
    std::vector<safety_net<double>> nets_;
};

} // namespace cia_odeint::detail

#endif
