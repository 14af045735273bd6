#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_MODELS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_MODELS_HPP

#include "input.hpp"
#include "settings.hpp"

#include <cia_odeint/model/bornholdt_rohlf.hpp>
#include <cia_odeint/model/hamiltonian_mean_field.hpp>
#include <cia_odeint/text/model_instance.hpp>

#include <optional>
#include <string>
#include <vector>

namespace cia_sim {

using state = cia::network_state<double>;

/// A quantity that each node has, and how it is drawn where no table gives it.
struct column {
    enum class law { uniform, normal, sign };

    std::string name;
    law drawn;
    double centre;
    double spread; ///< Half the width, or the standard deviation.
};

/// Decides what is observed and drawn.
enum class state_kind { phases, scalars, spins, planar, flock };

struct model;
struct node_values;

struct model_context {
    const model& chosen;
    const input& loaded;
    const settings& values;
    const node_values& nodes;
    const run_options& options;
};

/// A model with its parameters, in each form that it has.
struct equations {
    cia::network_system<double> system;
    std::optional<cia::hamiltonian_mean_field<double>> hamiltonian = {};
    std::optional<cia::bornholdt_rohlf<double>> map = {};
    std::optional<cia::model_instance<double>> instance = {};

    bool has_own_noise() const { return instance && instance->has_noise(); }
    bool has_resets() const { return instance && instance->has_resets(); }
};

struct model {
    std::string name;
    std::string equation;
    state_kind kind;
    std::vector<named<std::string>> defaults;
    equations (*build)(const model_context&);
    bool has_velocity = false;
    bool adds_noise = true; ///< Whether the setting `noise` is one that the stepper adds.
    std::optional<cia::text_model> text = {};

    std::vector<column> state_columns(const settings& values) const;
    bool has_omega() const { return kind == state_kind::phases && !text; }
    /// The amplitude of that noise in each component. Where there are velocities, it acts on those.
    std::vector<double> noise(const settings& values) const;
};

const std::vector<model>& all_models();

} // namespace cia_sim

#endif
