#ifndef CIA_ODEINT_NETWORK_IMPL_BLOW_UP_IPP
#define CIA_ODEINT_NETWORK_IMPL_BLOW_UP_IPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/network/blow_up.hpp>
#include <cia_odeint/network/detail/form/addend_form.hpp>
#include <cia_odeint/network/detail/given_network.hpp>
#include <cia_odeint/network/detail/pair_plan.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace cia_odeint {

CIA_ODEINT_INLINE blown_up_network blow_up(const network& original, std::size_t nodes,
                                           std::uint64_t seed) {
    const detail::network_data& data = *detail::access::data(original);
    const detail::plan& small = *data.split().blocks;
    detail::require_node_count(nodes);
    if (nodes < small.size || (small.size == 0 && nodes > 0))
        detail::fail("cannot grow a network of ", small.size, " nodes to ", nodes);
    if (!detail::is_corrected_blocks(small) ||
        data.description->find<detail::addend_form>() != nullptr)
        detail::fail("blow_up needs a network of blocks and corrections");

    detail::random_stream random(seed);
    const std::vector<std::size_t> small_labels = original.communities().labels();
    std::vector<std::size_t> originals(nodes);
    std::vector<std::size_t> labels(nodes);
    for (std::size_t node = 0; node < nodes; ++node) {
        originals[node] = node < small.size ? node : random.below(small.size);
        labels[node] = small_labels[originals[node]];
    }
    const node_partition communities(labels);
    const detail::block_matrix& blocks = detail::blocks_of(small);
    if (communities.community_count() != blocks.groups())
        detail::fail("blow_up needs a network without empty communities");
    detail::plan forms =
        detail::block_plan(nodes, detail::access::order(communities),
                           {detail::access::offsets(communities), blocks.weights, blocks.diagonal});

    const detail::row_matrix copies = detail::gather_rows(small.size, [&](auto&& emit) {
        for (std::size_t node = 0; node < nodes; ++node)
            emit(originals[node], forms.order->position_of(node), 1.0);
    });
    const double log_miss = std::log1p(-detail::to_double(small.size) / detail::to_double(nodes));
    const std::uint64_t key = random.bits();
    forms.add<detail::sparse_form>(nodes, [&](detail::entry_sink emit) {
        original.for_each_correction([&](std::size_t source, std::size_t target, double weight) {
            // Both directions draw the same pairs. Geometric gaps skip the pairs that are not kept.
            const auto [low, high] = std::minmax(source, target);
            detail::random_stream gaps(detail::random_bits(key, low * small.size + high));
            const auto gap = [&] {
                return static_cast<std::size_t>(std::log(gaps.uniform()) / log_miss);
            };
            const std::size_t across = copies.length(high);
            for (std::size_t pair = gap(); pair < copies.length(low) * across; pair += 1 + gap()) {
                const std::size_t a = copies.column[copies.begin[low] + pair / across];
                const std::size_t b = copies.column[copies.begin[high] + pair % across];
                emit(target == low ? a : b, target == low ? b : a, weight);
            }
        });
    });
    return {detail::given_network(communities, std::move(forms), "blocks and corrections"),
            std::move(originals)};
}

} // namespace cia_odeint

#endif
