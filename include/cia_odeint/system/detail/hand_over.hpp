#ifndef CIA_ODEINT_SYSTEM_DETAIL_HAND_OVER_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_HAND_OVER_HPP

#include <cia_odeint/coupling/detail/expansion_tiles.hpp>
#include <cia_odeint/system/detail/interaction.hpp>
#include <cia_odeint/system/detail/row_weights.hpp>

#include <cstddef>
#include <utility>

namespace cia_odeint::detail {

/// Calls `run(stages)` with the stages if it can take them tile by tile, and else between them.
template <class Real, class Run>
void between_stages(const evaluation<Real>& call, node_stages stages, bool by_tile, Run run) {
    const node_stages inner = by_tile ? std::exchange(stages, {}) : node_stages();
    run_on_all(call, stages.before);
    run(inner);
    run_on_all(call, stages.after);
}

/// Calls `add()`, which adds one tile's result to the call's, between the stages of the nodes'
/// dynamics. They get the tile while it is in the cache.
template <class Add>
void between_tile_stages(node_stages stages, std::size_t first, std::size_t count, Add add) {
    if (stages.before != nullptr)
        (*stages.before)(first, first + count);
    add();
    if (stages.after != nullptr)
        (*stages.after)(first, first + count);
}

/// Combines a tile's sums, and adds the result to the call's. `inspect(result)` sees the combined
/// rows first, and may change them.
template <class Real, class Inspect>
void hand_over(const evaluation<Real>& call, const node_order& order,
               const coupling_part<Real>& part, const row_weights& weights, node_stages stages,
               std::size_t first, std::size_t count, const expansion_tiles<Real>& tiles,
               Inspect inspect) {
    if (!part.pairs) // Then it is not linear in the sums, and w_m cannot wait.
        weights.apply(order, first, count, tiles.sums, tiles.sum_rows());
    const tile<Real> result = tiles.combine(count);
    inspect(result);
    between_tile_stages(stages, first, count, [&] {
        if (part.pairs)
            weights.scatter(call, order, part.outputs, first, count, result);
        else
            call.scatter(order, part.outputs, first, count, result, weights.strength);
    });
}

} // namespace cia_odeint::detail

#endif
