#ifndef CIA_ODEINT_NETWORK_DETAIL_PLAN_NETWORK_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLAN_NETWORK_HPP

#include <cia_odeint/detail/link_rows.hpp>
#include <cia_odeint/network/detail/planner/planner.hpp>
#include <cia_odeint/network/network.hpp>
#include <cia_odeint/partition/detail/search.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The user's communities, or none if they are to be found.
using given_communities = std::optional<node_partition>;

inline void require_plannable(std::size_t size, const given_communities& given,
                              const network_options& options) {
    require_effort(options.effort);
    if (!given)
        require_valid(options.partition);
    else if (given->node_count() != size)
        fail("invalid partition: it is of ", given->node_count(), " nodes, but the network has ",
             size);
}

inline node_partition communities_of(const row_matrix& matrix, const partition_options& options) {
    const labelling labels = partition_rows(matrix, options);
    std::vector<std::size_t> sizes(labels.size());
    for (const node_index label : labels)
        ++sizes[label];
    return keeping(labels, [&](std::size_t c) { return sizes[c] > 1; });
}

inline bool goes_dense(std::size_t size, entry_lookup entry, const network_options& options) {
    return (options.plan == plan_kind::automatic || options.plan == plan_kind::dense) &&
           is_plainly_dense(size, entry);
}

/// The matrix is stored once. Its communities play no part, so they wait until they are asked for.
inline network dense_network(std::size_t size, function_ref<void(entry_sink)> generate,
                             const given_communities& given, const network_options& options) {
    require_plannable(size, given, options);
    std::size_t entries = 0;
    const auto whole = std::make_shared<const plan>(dense_plan(size, [&](entry_sink emit) {
        generate([&](std::size_t m, std::size_t l, double value) {
            require_finite_weight(l, m, value);
            emit(m, l, value);
            ++entries;
        });
    }));
    plan_choice choice;
    if (options.plan == plan_kind::automatic)
        choice.mention(plan_kind::plain, message(entries, " sparse entries"), entries,
                       to_double(entries) * (1 + cost::weighted_load));
    choice.offer(plan_kind::dense, message(size, " x ", size, " values"), whole);
    return access::make<network>(whole, std::move(choice), [whole, given, options] {
        const row_matrix matrix = gather_rows(whole->size, [&](auto&& emit) {
            for (std::size_t m = 0; m < whole->size; ++m)
                whole->dense.for_each_in_row(m, [&](std::size_t l, double a) { emit(m, l, a); });
        });
        const node_partition communities =
            given ? *given : communities_of(matrix, options.partition);
        community_blocks blocks(matrix, communities);
        return community_split{communities, std::make_shared<plan>(std::move(blocks.all)), whole,
                               blocks.corrections};
    });
}

/// For a matrix with sorted rows.
inline network plan_network(const row_matrix& matrix, const given_communities& given,
                            const network_options& options) {
    const double size = to_double(matrix.size());
    if (4 * to_double(matrix.entries()) > size * size &&
        goes_dense(
            matrix.size(), [&](std::size_t m, std::size_t l) { return matrix.at(m, l); }, options))
        return dense_network(
            matrix.size(), [&](entry_sink emit) { matrix.for_each_entry(emit); }, given, options);

    require_plannable(matrix.size(), given, options);
    const node_partition communities = given ? *given : communities_of(matrix, options.partition);
    community_blocks blocks(matrix, communities);
    // Couplings without features run on the description, so it has blocks only if a plan may.
    const bool has_blocks = options.plan != plan_kind::plain && options.plan != plan_kind::ring &&
                            options.plan != plan_kind::dense;
    const auto description = std::make_shared<const plan>(
        has_blocks ? subtract(matrix, blocks.dense).packed() : plain_plan(matrix));
    community_split split{communities, description, nullptr, blocks.corrections};
    if (!has_blocks || blocks.dense.blocks.weights.entries() < blocks.all.blocks.weights.entries())
        split.whole = std::exchange(split.blocks, std::make_shared<plan>(std::move(blocks.all)));
    return access::make<network>(description,
                                 planner(matrix, communities, description, options).take_choice(),
                                 [split] { return split; });
}

} // namespace cia_odeint::detail

#endif
