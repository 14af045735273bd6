#ifndef CIA_ODEINT_RUN_SIMULATE_HPP
#define CIA_ODEINT_RUN_SIMULATE_HPP

#include <cia_odeint/run/stepper_kind.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cia_odeint {

struct run_result {
    bool has_finished = false; ///< False if a hook stopped it.
    double t = 0;
    network_state<double> x; ///< The last state.
    std::size_t steps = 0;
    std::string stepper;
    double dt = 0;    ///< The fixed step, or an adaptive stepper's next.
    double every = 0; ///< The time between samples.

    std::vector<std::string> names; ///< Of the observables.
    std::vector<double> samples;    ///< A row for each: its time, and then the observables.
    std::vector<double> means;      ///< Of each, over the time of the run's second half.
    std::vector<std::string> notes;
    snapshot end; ///< To resume or extend the run; or by `as_start`, to begin another.

    /// Of the samples.
    std::vector<double> times() const { return column(0); }

    /// One observable's samples.
    std::vector<double> operator[](const std::string& name) const;

private:
    std::vector<double> column(std::size_t k) const {
        std::vector<double> values;
        for (; k < samples.size(); k += 1 + names.size())
            values.push_back(samples[k]);
        return values;
    }
};

/// Runs a system to `settings.t_end`: from its initial state, or from a snapshot. It chooses the
/// stepper and the steps, keeps the history, takes samples, and holds the sums to their promise.
/// It knows no file, signal or terminal. Under MPI, all processes call it together.
run_result simulate(const run_system& system, const run_settings& settings = {},
                    const run_hooks& hooks = {}, const snapshot* from = nullptr);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/run/impl/simulate.ipp>
#endif

#endif
