#ifndef CIA_ODEINT_NETWORK_PLANTED_NETWORK_HPP
#define CIA_ODEINT_NETWORK_PLANTED_NETWORK_HPP

#include <cia_odeint/network/block_network.hpp>
#include <cia_odeint/network/detail/random_pairs.hpp>

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace cia_odeint {

/// The paper's benchmark: complete blocks of these sizes without self-loops, numbered block by
/// block, in which `flips_per_node * N / 2` distinct random pairs are then flipped.
/// Time and memory are O(N * flips_per_node).
inline network planted_network(const std::vector<std::size_t>& sizes, double flips_per_node,
                               std::uint64_t seed = 0) {
    const node_partition communities = node_partition::from_sizes(sizes);
    detail::plan forms =
        detail::block_plan(communities, detail::unit_blocks(sizes.size()), self_loops::no);
    const std::uint64_t flips = detail::flipped_pairs(forms.size, flips_per_node);
    const detail::random_pairs pairs(forms.size, seed);
    forms.sparse = detail::sparse_matrix(forms.size, forms.size, [&](detail::entry_sink emit) {
        pairs.for_each(0, flips, [&](std::size_t a, std::size_t b) {
            const double flip = forms.blocks.group_of(a) == forms.blocks.group_of(b) ? -1 : 1;
            emit(a, b, flip);
            emit(b, a, flip);
        });
    });
    return detail::given_network(communities, std::move(forms), "blocks and corrections");
}

} // namespace cia_odeint

#endif
