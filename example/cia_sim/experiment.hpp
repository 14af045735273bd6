#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_EXPERIMENT_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_EXPERIMENT_HPP

#include "lattice_frames.hpp"
#include "observables.hpp"
#include "signals.hpp"
#include "steppers.hpp"
#include "study.hpp"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cia_sim {

/// All that one run is made from.
struct run_setup {
    run_options options; ///< With its own seed.
    settings values;
    node_values nodes;
    equations system;
};

/// What all runs of a command share: the model, the network, and what is observed. It never
/// changes, so runs may use it side by side.
class experiment {
public:
    explicit experiment(const run_options& given);

    const run_options& options;
    const model chosen;
    const study plan;
    const input loaded;
    const node_columns table;
    const run_setup first;
    const stepper_choice& method;
    const observables observed;

    run_setup set_up(std::size_t run) const;

    /// What --correlate names; with lengths, the first component by default.
    std::optional<signals> traced() const;
    std::optional<lattice_frames> filmed() const;

    /// What is random, the noise included.
    std::vector<std::string> drawn() const;
    /// A sentence, if the weight 1 / N leaves little of the coupling.
    std::string hint() const;
    /// The texts that a checkpoint must share with it.
    std::map<std::string, std::string> identity() const;

private:
    settings settings_at(std::size_t run) const;
    bool has_set_noise() const;
    bool has_noise() const;
    bool is_phase(std::size_t component) const;
    const stepper_choice& stepper_for(bool with_noise, bool with_resets) const;
    input checked_input() const;
};

} // namespace cia_sim

#endif
