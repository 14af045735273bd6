#include "simulation.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <utility>

namespace cia_sim {

namespace {

constexpr double slack = 1e-9; // So that 20 / 0.1 is 200 steps, however it rounds.

} // namespace

simulation::simulation(const experiment& shared, std::size_t run, double every, output_folder& out)
    : setup(run == 0 ? shared.first : shared.set_up(run)), now{0, 0, shared.options.dt, every},
      x(setup.system.instance ? setup.system.instance->initial_state()
                              : cia::make_state(setup.system.system, setup.nodes.initial)),
      shared_(shared), options_(setup.options), out_(out), is_last_(run + 1 == shared.plan.runs()),
      traced_(is_last_ ? shared.traced() : std::nullopt),
      filmed_(is_last_ ? shared.filmed() : std::nullopt),
      past_({options_.tolerance, nullptr, options_.rounds_delays}) {}

void simulation::start_from(const std::vector<double>& values) {
    x = cia::make_state(setup.system.system, values);
}

void simulation::resume(snapshot saved, const std::filesystem::path& folder) {
    const std::vector<double> numbers = saved["progress"];
    if (numbers.size() != 6 || saved["history"].empty())
        fail(options_.resume, " is not a checkpoint of cia_sim");
    now = {static_cast<std::size_t>(numbers[1]),
           numbers[2],
           numbers[3],
           numbers[4],
           std::move(saved["history"]),
           std::move(saved["traces"]),
           std::move(saved["frames"])};
    if (now.t > options_.t_end + slack * options_.dt)
        refuse(options_.resume, " is at t = ", now.t, ", beyond --t-end ", options_.t_end);
    start_from(saved["state"]);
    past_.restore(std::move(saved["past"]));
    resumed_ = {{}, std::move(saved)};
    if (!options_.trajectory.empty())
        trajectory_.emplace(options_, shared_.loaded.labels, setup.nodes.columns,
                            out_.continue_trajectory(folder, *resumed_));
}

snapshot simulation::save(const stepper& method) {
    const std::size_t bytes = trajectory_ ? trajectory_->keep(out_) : 0;
    cia::checkpoint content;
    content.arrays["progress"] = {0,         static_cast<double>(now.steps), now.t, now.dt,
                                  now.every, static_cast<double>(bytes)};
    content.arrays["state"] = x.to_vector();
    content.arrays["history"] = now.history;
    if (traced_)
        content.arrays["traces"] = now.traces;
    if (filmed_)
        content.arrays["frames"] = now.frames;
    if (std::vector<double> past = past_.save(); !past.empty())
        content.arrays["past"] = std::move(past);
    method.save(content);
    return std::move(content.arrays);
}

void simulation::sample() {
    if (filmed_)
        filmed_->measure(x, now.t, samples(), now.frames);
    now.history.push_back(now.t);
    shared_.observed.measure(x, now.t, setup.system, now.history);
    if (traced_)
        traced_->measure(x, now.traces);
    if (trajectory_)
        trajectory_->add(x, now.t);
}

bool simulation::step_adaptively(stepper& method) {
    const double next_sample = static_cast<double>(samples()) * now.every;
    const bool is_sample = next_sample < options_.t_end + slack * now.every;
    const double target =
        next_sample < options_.t_end - slack * now.every ? next_sample : options_.t_end;
    for (;;) {
        const bool arrives = now.t + now.dt >= target;
        const double tried = arrives ? target - now.t : now.dt;
        if (!(now.t + tried > now.t))
            fail("the step shrank to nothing at t = ", now.t,
                 "; the solution may blow up there, or --tol be out of reach");
        double proposed = tried;
        const bool accepted = method.try_step(x, now.t, proposed);
        now.dt = accepted && arrives ? std::max(now.dt, proposed) : proposed;
        if (accepted) {
            const bool is_there = arrives && method.taken(tried) == tried;
            now.t = is_there ? target : now.t + method.taken(tried);
            ++now.steps;
            watch_pace();
            return is_there && is_sample;
        }
    }
}

/// Judged by the last stretch of steps, so that a sharp start raises no alarm.
void simulation::watch_pace() {
    constexpr std::size_t stretch = 2000;
    if (now.steps % stretch != 0 || has_warned_)
        return;
    const double step = (now.t - std::exchange(stretch_start_, now.t)) / stretch;
    const double left = (options_.t_end - now.t) / step;
    has_warned_ = step < options_.dt / 1000 && left > 1e6;
    if (has_warned_)
        std::cerr << text(
            std::setprecision(2), "warning: at t = ", now.t, " the steps are ", step,
            " long, so about ", left,
            " more are needed. The system seems stiff: large weights may want a smaller K or a "
            "normalisation, and a small network --stepper rosenbrock4\n");
}

sum_watch simulation::make_watch() const {
    const double length = std::min(options_.dt, shared_.method.adaptive ? now.every : HUGE_VAL);
    return {setup.system, shared_.loaded.labels, (options_.t_end - now.t) / length,
            shared_.method.evaluations};
}

std::string simulation::verified() const {
    make_watch().verify(x, now.t);
    return verify(setup.system.system, x, now.t, options_.dt);
}

bool simulation::integrate(const hooks& call) {
    const std::vector<double> noise = shared_.chosen.noise(setup.values);
    const std::unique_ptr<stepper> method =
        make_stepper(shared_.method, {setup.system, options_, noise, now.steps, past_});
    if (!resumed_ && !options_.trajectory.empty())
        trajectory_.emplace(options_, shared_.loaded.labels, setup.nodes.columns,
                            out_.begin_trajectory());
    if (resumed_)
        method->load(*resumed_);
    else
        sample();
    resumed_.reset();
    const sum_watch watch = make_watch();
    watch.step(x, now.t);

    const bool is_adaptive = shared_.method.adaptive;
    const bool is_map = setup.system.map.has_value();
    const double end = options_.t_end;
    const auto whole_steps =
        static_cast<std::size_t>(end / options_.dt * (1 + 1e-15) + (is_map ? 0.5 : slack));
    const auto stride =
        static_cast<std::size_t>(std::clamp(std::round(now.every / options_.dt), 1.0, 1e18));
    const auto step_evenly = [&] {
        method->try_step(x, now.t, now.dt);
        now.t = static_cast<double>(++now.steps) * now.dt;
        return now.steps % stride == 0;
    };
    const auto can_save = [&] { return now.steps == 0 || method->can_save(); };
    for (stopwatch since_saved; is_adaptive ? now.t < end : now.steps < whole_steps;) {
        if ((stop_signal != 0 || since_saved.seconds() > options_.checkpoint_seconds) &&
            can_save()) {
            const bool stops = stop_signal != 0;
            call.save(save(*method));
            if (stops)
                return false;
            since_saved = {};
        }
        if (is_adaptive ? step_adaptively(*method) : step_evenly())
            sample();
        watch.step(x, now.t);
        call.show(std::min(1.0, now.t / end));
    }

    // A longer run would take neither the last short step nor a last sample off the grid.
    if (is_last_ && can_save())
        call.save(save(*method));
    if (double rest = end - now.t; !is_adaptive && !is_map && rest > slack * now.dt + 1e-15 * end) {
        method->try_step(x, now.t, rest);
        now.t = end;
        ++now.steps;
    }
    watch.finish(x, now.t);
    if (now.history[now.history.size() - 1 - shared_.observed.names().size()] != now.t)
        sample();
    return true;
}

std::vector<double> simulation::means() const {
    const std::size_t width = 1 + shared_.observed.names().size();
    const std::size_t first = samples() / 2;
    std::vector<double> result;
    for (std::size_t c = 1; c < width; ++c) {
        double sum = 0;
        for (std::size_t row = first; row < samples(); ++row)
            sum += now.history[row * width + c];
        result.push_back(sum / static_cast<double>(samples() - first));
    }
    return result;
}

void simulation::commit_trajectory() {
    if (trajectory_)
        trajectory_->commit(samples());
}

} // namespace cia_sim
