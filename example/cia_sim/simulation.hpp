#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_SIMULATION_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_SIMULATION_HPP

#include "experiment.hpp"
#include "outputs.hpp"
#include "terminal.hpp"
#include "verify.hpp"

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cia_sim {

/// The arrays of a checkpoint that belong to one run.
using snapshot = std::map<std::string, std::vector<double>>;

/// How far a run has come: all that a snapshot needs besides the state and the stepper's history.
struct progress {
    std::size_t steps = 0;
    double t = 0;
    double dt = 0;
    double every = 0;
    std::vector<double> history = {}; ///< A row for each sample: the time, and the observables.
    std::vector<double> traces = {};  ///< A row for each sample, of what is to be correlated.
    std::vector<double> frames = {};  ///< Of a lattice.
};

/// One run, from where it is to its end, with its samples and snapshots.
class simulation {
public:
    struct hooks {
        std::function<void(snapshot)> save;
        std::function<void(double done)> show;
    };

    /// Only the last run of a study keeps what the report draws, and a snapshot of its end.
    simulation(const experiment& shared, std::size_t run, double every, output_folder& out);

    const run_setup setup;
    progress now;
    state x;

    /// In place of its initial state.
    void start_from(const std::vector<double>& values);
    /// `folder` holds the trajectory so far.
    void resume(snapshot saved, const std::filesystem::path& folder);

    /// False if a signal stopped it.
    bool integrate(const hooks& call);

    /// Each observable's mean over the second half of the samples.
    std::vector<double> means() const;
    /// What --verify does. It throws if a row breaks the promise, and else returns a line to print.
    std::string verified() const;

    void commit_trajectory();

private:
    snapshot save(const stepper& method);
    void sample();
    sum_watch make_watch() const;
    std::size_t samples() const {
        return now.history.size() / (1 + shared_.observed.names().size());
    }
    /// Says whether the step ended on a sample.
    bool step_adaptively(stepper& method);
    /// Warns, once, of steps so short that the run will hardly end.
    void watch_pace();

    const experiment& shared_;
    const run_options& options_;
    output_folder& out_;
    bool is_last_;
    std::optional<signals> traced_;
    std::optional<lattice_frames> filmed_;
    std::optional<cia::checkpoint> resumed_;
    std::optional<trajectory> trajectory_;
    cia::delay_history<double> past_;
    double stretch_start_ = 0;
    bool has_warned_ = false;
};

} // namespace cia_sim

#endif
