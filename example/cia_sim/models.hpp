#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_MODELS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_MODELS_HPP

#include "input.hpp"

#include <cia_odeint/run/any_model.hpp>

#include <string>
#include <vector>

namespace cia_sim {

/// The texts in example/models, by name.
const std::vector<named<std::string>>& shipped_models();

/// A model that is built in, one that is shipped as text, or the one in a file.
cia::any_model find_model(const std::string& name);

/// With the values of --set.
cia::any_model with_settings(cia::any_model model, const run_options& options);

/// With the table that --nodes names. If that is a run's final.csv, the run's parameters come with
/// it.
cia::any_model with_node_table(cia::any_model model, const input& loaded,
                               const run_options& options);

/// As it was typed, or with every digit.
std::string text_of(const cia::model_value& value);

} // namespace cia_sim

#endif
