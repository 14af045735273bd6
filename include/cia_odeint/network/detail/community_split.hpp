#ifndef CIA_ODEINT_NETWORK_DETAIL_COMMUNITY_SPLIT_HPP
#define CIA_ODEINT_NETWORK_DETAIL_COMMUNITY_SPLIT_HPP

#include <cia_odeint/network/detail/form/block_form.hpp>
#include <cia_odeint/network/detail/form/sparse_form.hpp>
#include <cia_odeint/network/detail/row_reader.hpp>
#include <cia_odeint/partition/node_partition.hpp>

#include <cstddef>
#include <memory>
#include <utility>

namespace cia_odeint::detail {

/// A = D + S with a full block for each community, as users are shown it. No evaluation reads it.
/// Where communities are sparse S is far larger than A, so it is then worked out as it is listed.
struct community_split {
    node_partition communities;
    std::shared_ptr<const plan> blocks; ///< D, and also S unless there is a `whole`.
    std::shared_ptr<const plan> whole;  ///< A, or null.
    std::size_t corrections = 0;        ///< The non-zeros of S off the diagonal.

    /// Calls `visit(target, source, weight)` for those, by the user's nodes.
    void for_each_correction(entry_sink visit) const {
        blocks->scope->require_whole("listing the corrections");
        const node_order& order = *blocks->order;
        if (!whole)
            return entries_of(*blocks).for_each_entry(
                [&](std::size_t m, std::size_t l, double weight) {
                    if (m != l)
                        visit(order.node_at(m), order.node_at(l), weight);
                });
        const row_reader reader(whole);
        row_accumulator row;
        row.resize(whole->size);
        for (std::size_t node = 0; node < whole->size; ++node) {
            blocks_of(*blocks).for_each_in_row(
                order.position_of(node),
                [&](std::size_t l, double a) { row.add(order.node_at(l), -a); });
            reader.for_each_link(node, row, [&](std::size_t source, double weight) {
                if (source != node)
                    visit(node, source, weight);
            });
        }
    }

    void draw_corrections(adjacency_image& image) const {
        if (!whole)
            return for_each_correction(
                [&](std::size_t m, std::size_t l, double value) { image.add(m, l, value); });
        blocks->draw(image);
        for (double& sum : image.sums)
            sum = -sum;
        whole->draw(image);
    }
};

/// For a plan that is the blocks of these communities, and corrections.
inline community_split stored_split(node_partition communities,
                                    std::shared_ptr<const plan> matrix) {
    std::size_t count = 0;
    entries_of(*matrix).for_each_entry(
        [&](std::size_t m, std::size_t l, double /*value*/) { count += m != l ? 1U : 0U; });
    return {std::move(communities), std::move(matrix), nullptr, count};
}

} // namespace cia_odeint::detail

#endif
