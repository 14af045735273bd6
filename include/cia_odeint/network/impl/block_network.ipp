#ifndef CIA_ODEINT_NETWORK_IMPL_BLOCK_NETWORK_IPP
#define CIA_ODEINT_NETWORK_IMPL_BLOCK_NETWORK_IPP

#include <cia_odeint/detail/link_rows.hpp>
#include <cia_odeint/network/block_network.hpp>
#include <cia_odeint/network/detail/block_weights.hpp>
#include <cia_odeint/network/detail/given_network.hpp>
#include <cia_odeint/network/detail/split.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

inline network corrected_network(const node_partition& groups, row_matrix weights,
                                 const std::vector<correction>& corrections, block_options options,
                                 const char* name) {
    grouped_blocks blocks(groups);
    set_weights(blocks, std::move(weights), options.loops);
    plan forms = blocks.to_plan();
    if (corrections.empty())
        return given_network(groups, std::move(forms), name);
    const row_matrix listed = link_rows(
        groups.node_count(), repeated_links::once,
        [&](auto&& emit) {
            for (const correction& c : corrections) {
                emit(c.source, c.target, c.weight);
                if (options.direction == directedness::undirected)
                    emit(c.target, c.source, c.weight);
            }
        },
        [](std::size_t source, std::size_t target, double first, double second) {
            fail("the correction ", source, " -> ", target, " is given as both ", first, " and ",
                 second);
        });
    forms.add<sparse_form>(forms.size, [&](entry_sink emit) {
        listed.for_each_entry([&](std::size_t m, std::size_t l, double value) {
            emit(forms.order->position_of(m), forms.order->position_of(l), value);
        });
    });
    return given_network(groups, std::move(forms), name);
}

CIA_ODEINT_INLINE network corrected_blocks(const node_partition& groups, matrix_view weights,
                                           const std::vector<correction>& corrections,
                                           block_options options) {
    return corrected_network(groups, block_weights(weights, groups.community_count()), corrections,
                             options, "blocks and corrections");
}

} // namespace detail

CIA_ODEINT_INLINE network block_network(const node_partition& communities,
                                        const std::vector<correction>& corrections,
                                        block_options options) {
    return detail::corrected_network(communities,
                                     detail::unit_blocks(communities.community_count()),
                                     corrections, options, "blocks and corrections");
}

CIA_ODEINT_INLINE network complete_network(std::size_t nodes, self_loops loops) {
    return detail::corrected_network(node_partition::from_sizes({nodes}), detail::unit_blocks(1),
                                     {}, {loops}, "one block");
}

} // namespace cia_odeint

#endif
