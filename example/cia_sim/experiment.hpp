#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_EXPERIMENT_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_EXPERIMENT_HPP

#include "models.hpp"

#include <cia_odeint/run/sweep.hpp>

#include <cstddef>
#include <map>
#include <string>
#include <vector>

namespace cia_sim {

/// What the options of a command come to: the study, the network, the model and the stepper.
class experiment {
public:
    explicit experiment(const run_options& given)
        : experiment(given, with_settings(find_model(given.model), given)) {}

    const run_options& options;
    const cia::study plan;
    const input loaded;
    const cia::any_model model;
    const cia::system_maker make;
    const cia::run_system first; ///< Of the first run.
    const cia::stepper_kind& method;

    /// Whether its result is more than that of one run.
    bool is_study() const { return plan.runs() > 1 || !plan.parameters.empty(); }

    /// With the swept values of this run.
    cia::any_model model_at(std::size_t run) const { return at_run(model, run); }

    std::vector<std::string> observed() const;

    /// What is random, the noise included.
    std::vector<std::string> drawn() const;

    /// A sentence, if the weight 1 / N leaves little of the coupling.
    std::string hint() const;

    /// The texts that a checkpoint must share with it, and that of its study alone.
    std::map<std::string, std::string> identity() const;
    std::string study_identity() const;

private:
    experiment(const run_options& given, const cia::any_model& chosen);

    cia::any_model at_run(cia::any_model chosen, std::size_t run) const;
    cia::stepper_needs set_needs(const cia::any_model& chosen) const;
    cia::stepper_needs needs() const;
    input checked_input(const cia::any_model& chosen) const;
    cia::system_maker maker() const;
};

} // namespace cia_sim

#endif
