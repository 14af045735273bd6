#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_SIMULATION_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_SIMULATION_HPP

#include "lattice_frames.hpp"
#include "observables.hpp"
#include "outputs.hpp"
#include "signals.hpp"
#include "steppers.hpp"
#include "terminal.hpp"

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cia_sim {

/// How far a run has come: all that a checkpoint needs besides the stepper's history.
struct progress {
    std::size_t point = 0; ///< Of a sweep.
    std::size_t steps = 0;
    double t = 0;
    double dt = 0;
    double every = 0;
    std::vector<double> history;     ///< A row for each sample: the time, and the observables.
    std::vector<double> swept;       ///< A row for each point that is finished.
    std::vector<double> traces = {}; ///< A row for each sample, of what is to be correlated.
    std::vector<double> frames = {}; ///< Of a lattice.
};

/// The options, with communities to be found as they were when the run that they resume began.
run_options as_begun(run_options options);

/// Takes a state from where it is to the end, with its samples and checkpoints.
class simulation {
public:
    /// A checkpoint is resumed only if it has the same `identity`.
    simulation(const run_options& options, const input& loaded, const std::vector<column>& columns,
               const observables& observed, const stepper_choice& method,
               std::map<std::string, std::string> identity, std::size_t points);

    progress now;
    std::optional<signals> traced;
    std::optional<lattice_frames> filmed;

    /// The state in the checkpoint that is being resumed, once; and otherwise `initial`.
    std::vector<double> starting_state(const std::vector<double>& initial) const;

    /// False if a signal stopped it.
    bool integrate(const equations& system, const std::vector<double>& noise, state& x);
    void next_point();
    void commit_trajectory();

private:
    void resume(const input& loaded, const std::vector<column>& columns);
    void save(const stepper& method, const state& x);
    void sample(const equations& system, const state& x, double t);
    std::size_t samples() const { return now.history.size() / (1 + observed_.names().size()); }
    /// Says whether the step ended on a sample.
    bool step_adaptively(stepper& method, state& x);

    const run_options& options_;
    const observables& observed_;
    const stepper_choice& method_;
    std::map<std::string, std::string> identity_;
    std::size_t points_;
    std::optional<cia::checkpoint> resumed_;
    std::optional<trajectory> trajectory_;
    cia::delay_history<double> past_;
    progress_bar bar_;
    stopwatch since_checkpoint_;
};

} // namespace cia_sim

#endif
