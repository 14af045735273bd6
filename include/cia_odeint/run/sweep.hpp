#ifndef CIA_ODEINT_RUN_SWEEP_HPP
#define CIA_ODEINT_RUN_SWEEP_HPP

#include <cia_odeint/run/any_model.hpp>
#include <cia_odeint/run/simulate.hpp>
#include <cia_odeint/run/study_progress.hpp>

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace cia_odeint {

/// Makes the system of one run. Several threads may call it at once.
using system_maker = std::function<run_system(const study_point& point)>;

/// What a sweep tells its caller, and asks it. Each may be empty. They may come from several
/// threads, but only `should_stop` comes from two at once.
struct sweep_hooks {
    /// With its run's parameters. A kind of note that several runs have comes only once.
    std::function<void(const std::string& note)> on_note = nullptr;
    /// When a run has ended. The progress has its result.
    std::function<void(std::size_t run, const run_result& result, const study_progress& progress)>
        on_result = nullptr;
    std::function<void(double done)> on_progress = nullptr;
    std::function<bool()> should_stop = nullptr;
    std::function<bool()> wants_snapshot = nullptr; ///< Asked after each run.
    /// Gets all that is done: when that is wanted, at the last run's end, and when the sweep stops
    /// or a run fails.
    std::function<void(const study_progress& progress)> on_snapshot = nullptr;
    /// Before the error of the first run that failed is thrown.
    std::function<void(std::size_t run, const study_progress& progress)> on_failure = nullptr;
    /// Gives a run its own `on_start`, `on_sample` and `wants_snapshot`, which may overlap with
    /// other runs' hooks. Its `on_snapshot` is called just before that of the sweep.
    std::function<run_hooks(std::size_t run, const run_system& system)> hooks_of_run = nullptr;
};

struct sweep_result {
    bool has_finished = false;      ///< False if a hook stopped it.
    result_table table;             ///< A row for each point, with means over the seeds.
    result_table runs;              ///< A row for each run.
    std::optional<run_result> last; ///< Of the last run, if that has begun.
    std::vector<std::string> notes;
    study_progress progress; ///< To resume from.
};

/// Repeats a run over the points of a study, and measures each observable by its mean over the time
/// of each run's second half. A run that continues another takes over its state, past and noise,
/// and starts at t = 0. On a small network independent runs share the threads; the results do not
/// depend on that.
sweep_result sweep(const system_maker& make, const study& plan, run_settings settings = {},
                   const sweep_hooks& hooks = {}, const study_progress* from = nullptr);

/// The model at each point of the study, with that point's seed. Only without a swept parameter
/// does it observe an energy, which other values might not have.
system_maker systems_of(any_model model, const network& links, const study& plan,
                        model_options options = {});

inline sweep_result sweep(const any_model& model, const network& links, const study& plan,
                          const run_settings& settings = {}, const sweep_hooks& hooks = {},
                          const study_progress* from = nullptr) {
    return sweep(systems_of(model, links, plan), plan, settings, hooks, from);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/run/impl/sweep.ipp>
#endif

#endif
