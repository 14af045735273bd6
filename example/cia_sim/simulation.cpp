#include "simulation.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

namespace cia_sim {
namespace {

namespace fs = std::filesystem;

constexpr double slack = 1e-9; // So that 20 / 0.1 is 200 steps, however it rounds.

} // namespace

namespace {

fs::path checkpoint_in(const fs::path& path) {
    return fs::is_directory(path) ? path / "checkpoint.bin" : path;
}

} // namespace

run_options as_begun(run_options options) {
    if (!options.resume.empty())
        options.input.planning.partition.populations =
            cia::read_checkpoint(checkpoint_in(options.resume)).arrays.count("populations") > 0;
    return options;
}

simulation::simulation(const run_options& options, const input& loaded,
                       const std::vector<column>& columns, const observables& observed,
                       const stepper_choice& method, std::map<std::string, std::string> identity,
                       std::size_t points)
    : options_(options), observed_(observed), method_(method), identity_(std::move(identity)),
      points_(points), past_({options.tolerance, nullptr, options.rounds_delays}) {
    now.dt = options.dt;
    now.every = options.every.value_or(options.t_end > 0 ? options.t_end / 200 : options.dt);
    if (!options.resume.empty())
        resume(loaded, columns);
    else if (!options.trajectory.empty())
        trajectory_.emplace(options, loaded.labels, columns);
}

void simulation::resume(const input& loaded, const std::vector<column>& columns) {
    const fs::path path = checkpoint_in(options_.resume);
    resumed_ = cia::read_checkpoint(path);
    for (const auto& [name, value] : resumed_->texts)
        if (identity_[name] != value)
            refuse(path.string(), " is of a run with another ", name, ": \"", value, "\", not \"",
                   identity_[name], "\". Resume with the options that it began with");
    if (const auto noise = identity_.find("value of noise");
        noise != identity_.end() && noise->second != "0" &&
        resumed_->texts.count(noise->first) == 0)
        refuse(path.string(), " is of a run without noise");
    const std::vector<double>& numbers = resumed_->arrays["progress"];
    if (numbers.size() != 6 || resumed_->texts.count("model") == 0)
        refuse(path.string(), " is not a checkpoint of cia_sim");
    now = {static_cast<std::size_t>(numbers[0]),
           static_cast<std::size_t>(numbers[1]),
           numbers[2],
           numbers[3],
           numbers[4],
           resumed_->arrays["history"],
           resumed_->arrays["swept"],
           resumed_->arrays["traces"],
           resumed_->arrays["frames"]};
    if (options_.every && *options_.every != now.every)
        refuse(path.string(), " is of a run with --every ", now.every);
    if (now.t > options_.t_end + slack * options_.dt)
        refuse(path.string(), " is at t = ", now.t, ", beyond --t-end ", options_.t_end);
    if (!options_.trajectory.empty())
        trajectory_.emplace(options_, loaded.labels, columns, path.parent_path(),
                            static_cast<std::size_t>(numbers[5]));
}

std::vector<double> simulation::starting_state(const std::vector<double>& initial) const {
    return resumed_ ? resumed_->arrays.at("state") : initial;
}

void simulation::save(const stepper& method, const state& x) {
    const std::size_t bytes = trajectory_ ? trajectory_->keep() : 0;
    cia::checkpoint content{identity_, {}};
    content.arrays["progress"] = {
        static_cast<double>(now.point), static_cast<double>(now.steps), now.t, now.dt, now.every,
        static_cast<double>(bytes)};
    content.arrays["state"] = x.to_vector();
    content.arrays["history"] = now.history;
    content.arrays["swept"] = now.swept;
    if (traced)
        content.arrays["traces"] = now.traces;
    if (filmed)
        content.arrays["frames"] = now.frames;
    if (options_.input.planning.partition.populations)
        content.arrays["populations"] = {};
    if (std::vector<double> past = past_.save(); !past.empty())
        content.arrays["past"] = std::move(past);
    method.save(content);
    cia::write_checkpoint(fs::path(options_.out) / "checkpoint.bin", content);
    since_checkpoint_ = {};
}

void simulation::sample(const equations& system, const state& x, double t) {
    if (filmed)
        filmed->measure(x, t, samples(), now.frames);
    now.history.push_back(t);
    observed_.measure(x, t, system, now.history);
    if (traced)
        traced->measure(x, now.traces);
    if (trajectory_)
        trajectory_->add(x, t);
}

bool simulation::step_adaptively(stepper& method, state& x) {
    const double next_sample = static_cast<double>(samples()) * now.every;
    const bool is_sample = next_sample < options_.t_end + slack * now.every;
    const double target =
        next_sample < options_.t_end - slack * now.every ? next_sample : options_.t_end;
    for (;;) {
        const bool arrives = now.t + now.dt >= target;
        const double tried = arrives ? target - now.t : now.dt;
        if (!(now.t + tried > now.t))
            refuse("the step shrank to nothing at t = ", now.t,
                   "; the solution may blow up there, or --tol be out of reach");
        double proposed = tried;
        const bool accepted = method.try_step(x, now.t, proposed);
        now.dt = accepted && arrives ? std::max(now.dt, proposed) : proposed;
        if (accepted) {
            const bool is_there = arrives && method.taken(tried) == tried;
            now.t = is_there ? target : now.t + method.taken(tried);
            ++now.steps;
            return is_there && is_sample;
        }
    }
}

bool simulation::integrate(const equations& system, const std::vector<double>& noise, state& x) {
    const std::unique_ptr<stepper> method =
        make_stepper(method_, {system, options_, noise, now.steps, past_});
    past_.restore(resumed_ ? std::move(resumed_->arrays["past"]) : std::vector<double>());
    if (resumed_)
        method->load(*resumed_);
    else
        sample(system, x, 0);
    resumed_.reset();

    const double end = options_.t_end;
    const auto whole_steps =
        static_cast<std::size_t>(end / options_.dt * (1 + 1e-15) + (system.map ? 0.5 : slack));
    const auto stride =
        static_cast<std::size_t>(std::clamp(std::round(now.every / options_.dt), 1.0, 1e18));
    const auto step_evenly = [&] {
        method->try_step(x, now.t, now.dt);
        now.t = static_cast<double>(++now.steps) * now.dt;
        return now.steps % stride == 0;
    };
    const auto can_save = [&] { return now.steps == 0 || method->can_save(); };
    while (method_.adaptive ? now.t < end : now.steps < whole_steps) {
        if ((stop_signal != 0 || since_checkpoint_.seconds() > options_.checkpoint_seconds) &&
            can_save()) {
            const bool stops = stop_signal != 0;
            save(*method, x);
            if (stops) {
                bar_.clear();
                return false;
            }
        }
        if (method_.adaptive ? step_adaptively(*method, x) : step_evenly())
            sample(system, x, now.t);
        bar_.show((static_cast<double>(now.point) + std::min(1.0, now.t / end)) /
                  static_cast<double>(points_));
    }

    // A longer run would take neither the last short step nor a last sample off the grid.
    if (now.point + 1 == points_ && can_save())
        save(*method, x);
    if (double rest = end - now.t;
        !method_.adaptive && !system.map && rest > slack * now.dt + 1e-15 * end) {
        method->try_step(x, now.t, rest);
        now.t = end;
        ++now.steps;
    }
    if (now.history[now.history.size() - 1 - observed_.names().size()] != now.t)
        sample(system, x, now.t);
    bar_.clear();
    return true;
}

void simulation::next_point() {
    now = {now.point + 1, 0, 0, options_.dt, now.every, {}, now.swept};
}

void simulation::commit_trajectory() {
    if (trajectory_)
        trajectory_->commit(samples());
}

} // namespace cia_sim
