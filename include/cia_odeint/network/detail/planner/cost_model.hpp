#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_COST_MODEL_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_COST_MODEL_HPP

#include <cia_odeint/network/detail/plan.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// In loads. They are constants, not measurements, so that planning is deterministic.
namespace cost {
inline constexpr double run = 3;             // Starting a row's sum, and storing it.
inline constexpr double weighted_load = 0.6; // On top of the load.
inline constexpr double uncached_load = 3;
inline constexpr double stage = 60;
inline constexpr double group = 50;
inline constexpr double grouped_row = 0.5;
inline constexpr double permuted_row = 3;
inline constexpr double ring_row = 8;
inline constexpr double dense_entry = 0.2;
inline constexpr double dense_feature = 0.08;

} // namespace cost

/// The cost of a load of this many features.
inline double load_cost(std::size_t features) {
    const auto one_table = [](std::size_t n) { return n > 4 ? 2.4 : n > 2 ? 1.4 : n > 0 ? 1 : 0; };
    return to_double(features / 8) * one_table(8) + one_table(features % 8);
}

inline double sparse_cost(const sparse_matrix& sparse) {
    return to_double(sparse.loads()) * (sparse.is_sliced() ? 1 : cost::uncached_load) +
           to_double(sparse.weighted_loads()) * cost::weighted_load +
           to_double(sparse.runs()) * cost::run;
}

/// The expected cost of multiplying by this many features.
inline double product_cost(const plan& matrix, std::size_t features) {
    const double size = to_double(matrix.size);
    double loads = sparse_cost(matrix.sparse) + to_double(matrix.blocks.groups()) * cost::group +
                   to_double(matrix.blocks.weights.entries()) * cost::run +
                   to_double(matrix.blocks.offsets.back()) * cost::grouped_row +
                   to_double(matrix.ring.size) * cost::ring_row;
    for (const sparse_matrix& stage : matrix.shared)
        loads += sparse_cost(stage) + cost::stage;
    double total = loads * load_cost(features) +
                   size * to_double(matrix.dense.columns() + 8 * matrix.rank()) *
                       (cost::dense_entry + cost::dense_feature * to_double(features)) +
                   (matrix.order->is_identity() ? 0 : size * cost::permuted_row);
    for (const auto& addend : matrix.addends)
        total += product_cost(*addend, features) + 2 * size * cost::permuted_row;
    return total;
}

} // namespace cia_odeint::detail

#endif
