#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_NODE_VALUES_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_NODE_VALUES_HPP

#include "models.hpp"

#include <map>
#include <string>
#include <vector>

namespace cia_sim {

/// Columns by their names, with NaN where a node has no value.
using node_columns = std::map<std::string, std::vector<double>>;

struct node_values {
    std::vector<column> columns; ///< Of the state.
    std::vector<double> initial; ///< Node by node. A model file makes its own.
    std::vector<double> omega;   ///< Empty for a model without.
    node_columns given;          ///< For a model file, those of --nodes.
};

/// The model's defaults, with these in their place. A built-in model also takes a number for a
/// column.
settings settings_of(const model& chosen, const std::vector<named<std::string>>& given);

/// `values`, with those of `given` that are not NaN.
std::vector<double> filled(const std::vector<double>& given, std::vector<double> values);

/// The table that --nodes names. If that is a run's final.csv, the run's parameters come with it.
node_columns read_node_columns(const model& chosen, const settings& values, const input& loaded,
                               const run_options& options);

/// From the table, or else from the settings, or else drawn from the seed.
node_values draw_node_values(const model& chosen, const settings& values, const node_columns& table,
                             std::size_t nodes, std::uint64_t seed);

/// The states and parameters that are random for some node.
std::vector<std::string> drawn_names(const model& chosen, const settings& values,
                                     const node_columns& table);

} // namespace cia_sim

#endif
