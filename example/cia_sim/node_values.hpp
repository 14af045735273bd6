#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_NODE_VALUES_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_NODE_VALUES_HPP

#include "models.hpp"

#include <vector>

namespace cia_sim {

struct node_values {
    std::vector<column> columns; ///< Of the state.
    std::vector<double> initial; ///< Node by node.
    std::vector<double> omega;   ///< Empty for a model without.
};

/// From the table that --nodes names, and otherwise drawn from the seed.
node_values load_node_values(const model& chosen, const settings& values, const input& loaded,
                             const run_options& options);

} // namespace cia_sim

#endif
