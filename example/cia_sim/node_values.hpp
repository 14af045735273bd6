#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_NODE_VALUES_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_NODE_VALUES_HPP

#include "models.hpp"

#include <map>
#include <string>
#include <vector>

namespace cia_sim {

struct node_values {
    std::vector<column> columns; ///< Of the state.
    std::vector<double> initial; ///< Node by node. A model file makes its own.
    std::vector<double> omega;   ///< Empty for a model without.
    /// For a model file: the columns of --nodes, with NaN where a node has no value.
    std::map<std::string, std::vector<double>> given;
};

/// `values`, with those of `given` that are not NaN.
std::vector<double> filled(const std::vector<double>& given, std::vector<double> values);

/// From the table that --nodes names, and otherwise drawn from the seed.
node_values load_node_values(const model& chosen, const settings& values, const input& loaded,
                             const run_options& options);

} // namespace cia_sim

#endif
