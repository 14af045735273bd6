#ifndef CIA_ODEINT_NETWORK_IMPL_PLANTED_NETWORK_IPP
#define CIA_ODEINT_NETWORK_IMPL_PLANTED_NETWORK_IPP

#include <cia_odeint/network/detail/block_weights.hpp>
#include <cia_odeint/network/detail/given_network.hpp>
#include <cia_odeint/network/detail/random_pairs.hpp>
#include <cia_odeint/network/detail/split.hpp>
#include <cia_odeint/network/planted_network.hpp>

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace cia_odeint {

CIA_ODEINT_INLINE network planted_network(const std::vector<std::size_t>& sizes,
                                          double flips_per_node, std::uint64_t seed) {
    const node_partition communities = node_partition::from_sizes(sizes);
    detail::grouped_blocks blocks(communities);
    detail::set_weights(blocks, detail::unit_blocks(sizes.size()), self_loops::no);
    const std::uint64_t flips = detail::flipped_pairs(blocks.size, flips_per_node);
    const detail::random_pairs pairs(blocks.size, seed);
    detail::plan forms = blocks.to_plan();
    forms.add<detail::sparse_form>(forms.size, [&](detail::entry_sink emit) {
        pairs.for_each(0, flips, [&](std::size_t a, std::size_t b) {
            const double flip = blocks.group_of(a) == blocks.group_of(b) ? -1 : 1;
            emit(a, b, flip);
            emit(b, a, flip);
        });
    });
    return detail::given_network(communities, std::move(forms), "blocks and corrections");
}

} // namespace cia_odeint

#endif
