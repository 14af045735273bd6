#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_TEXT_MODELS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_TEXT_MODELS_HPP

#include "models.hpp"

#include <string>
#include <vector>

namespace cia_sim {

/// The texts in example/models, by name.
const std::vector<named<std::string>>& shipped_models();

/// A model that is built in, one that is shipped as text, or the one in a file.
model find_model(const std::string& name);

/// The text with the values of --set, and before those the columns of --nodes.
cia::text_model with_values(const model_context& c);

} // namespace cia_sim

#endif
