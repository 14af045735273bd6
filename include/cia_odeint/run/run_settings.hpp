#ifndef CIA_ODEINT_RUN_RUN_SETTINGS_HPP
#define CIA_ODEINT_RUN_RUN_SETTINGS_HPP

#include <cia_odeint/run/snapshot.hpp>
#include <cia_odeint/state/network_state.hpp>

#include <functional>
#include <optional>
#include <stdexcept>
#include <string>

namespace cia_odeint {

/// One that is only for a new start spares a copy of the history.
enum class kept_snapshot { none, for_start, whole };

/// How a run steps and samples. What is left empty is chosen as doc/runs.md describes.
struct run_settings {
    double t_end = 20; ///< A time, not a length. A run starts at 0, or where its snapshot is.
    std::string stepper = {};      ///< One of `stepper_kinds()`.
    std::optional<double> dt = {}; ///< The fixed step, or an adaptive stepper's first.
    double tolerance = 1e-8;       ///< Of an adaptive step, relative to the state.
    /// By default it is `tolerance` times each component's recent magnitude.
    std::optional<double> absolute_tolerance = {};
    std::optional<double> max_step = {}; ///< Of an adaptive stepper; by default 1/200 of the run.
    std::optional<double> every = {};    ///< The time between samples; by default 1/200 of the run.
    bool rounds_delays = false;          ///< To whole steps, which must then be fixed.
    bool averages = false;               ///< Whether the result has `means`.
    kept_snapshot keeps_snapshot = kept_snapshot::whole; ///< As its `end`.
    /// How far back its snapshots have the states, for new starts; by default the longest delay.
    std::optional<double> kept_past = {};
    /// How messages name the members above, if the caller knows them by other names.
    std::function<std::string(const std::string& member)> spelling = nullptr;

    std::string spelled(const std::string& member) const {
        return spelling ? spelling(member) : member;
    }

    /// Throws std::invalid_argument for a value that no run could take.
    void check() const {
        const auto require_positive = [&](std::optional<double> value, const char* member) {
            detail::require_positive(value.value_or(1), spelled(member).c_str());
        };
        require_positive(dt, "dt");
        require_positive(tolerance, "tolerance");
        require_positive(max_step, "max_step");
        require_positive(every, "every");
        detail::require_non_negative(absolute_tolerance.value_or(0),
                                     spelled("absolute_tolerance").c_str());
        detail::require_non_negative(kept_past.value_or(0), spelled("kept_past").c_str());
        detail::require_finite(t_end, spelled("t_end").c_str());
    }
};

/// What a run tells its caller, and asks it. Each may be empty. Under MPI, all processes must set
/// the same ones, and a yes from one counts for all.
struct run_hooks {
    using state = network_state<double>;

    std::function<void(const state& x, double t)> on_sample = nullptr;
    /// It gets a sentence that begins with "note: " or "warning: ".
    std::function<void(const std::string& note)> on_note = nullptr;
    std::function<void(double done)> on_progress = nullptr; ///< After each step, from 0 to 1.
    std::function<bool()> should_stop = nullptr;            ///< Asked before each step,
    std::function<bool()> wants_snapshot = nullptr;         ///< and likewise.
    /// Gets one when it is wanted, when the run stops, and at the end if the run keeps one.
    std::function<void(const snapshot& saved, bool is_end)> on_snapshot = nullptr;
    /// Before the first step, also of a run that resumes.
    std::function<void(const state& x, double t)> on_start = nullptr;
};

} // namespace cia_odeint

#endif
