#ifndef CIA_ODEINT_NETWORK_DETAIL_IMPL_PLAN_NETWORK_IPP
#define CIA_ODEINT_NETWORK_DETAIL_IMPL_PLAN_NETWORK_IPP

#include <cia_odeint/network/detail/given_network.hpp>
#include <cia_odeint/network/detail/plan_network.hpp>
#include <cia_odeint/network/detail/planner/planner.hpp>
#include <cia_odeint/partition/detail/search.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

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
    const std::vector<node_index> labels = partition_rows(matrix, options);
    std::vector<std::size_t> sizes(labels.size());
    for (const node_index label : labels)
        ++sizes[label];
    return keeping(labels, [&](std::size_t c) { return sizes[c] > 1; });
}

CIA_ODEINT_INLINE bool goes_dense(std::size_t size, entry_lookup entry,
                                  const network_options& options) {
    return (options.plan == plan_kind::automatic || options.plan == plan_kind::dense) &&
           is_plainly_dense(size, entry);
}

CIA_ODEINT_INLINE network dense_network(std::size_t size, function_ref<void(entry_sink)> generate,
                                        const given_communities& given,
                                        const network_options& options) {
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
    choice.offer(plan_kind::dense, whole->describe(), whole);
    return network_of(whole, std::move(choice), [whole, given, options] {
        const row_matrix matrix = gather_rows(
            whole->size, [&](auto&& emit) { list_entries({whole->forms().front().get()}, emit); });
        const node_partition communities =
            given ? *given : communities_of(matrix, options.partition);
        const community_blocks blocks(matrix, communities);
        return community_split{communities, std::make_shared<plan>(blocks.all.to_plan()), whole,
                               blocks.corrections};
    });
}

CIA_ODEINT_INLINE network plan_network(const row_matrix& matrix, const given_communities& given,
                                       const network_options& options) {
    const double size = to_double(matrix.size());
    if (4 * to_double(matrix.entries()) > size * size &&
        goes_dense(
            matrix.size(), [&](std::size_t m, std::size_t l) { return matrix.at(m, l); }, options))
        return dense_network(
            matrix.size(), [&](entry_sink emit) { matrix.for_each_entry(emit); }, given, options);

    require_plannable(matrix.size(), given, options);
    const node_partition communities = given ? *given : communities_of(matrix, options.partition);
    const community_blocks blocks(matrix, communities);
    // Couplings without features run on the description, so it has blocks only if a plan may.
    const bool has_blocks = options.plan != plan_kind::plain && options.plan != plan_kind::ring &&
                            options.plan != plan_kind::dense;
    const auto description = std::make_shared<const plan>(
        has_blocks ? subtract(matrix, blocks.dense.to_plan()).packed() : plain_plan(matrix));
    community_split split{communities, description, nullptr, blocks.corrections};
    if (!has_blocks || blocks.dense.weights.entries() < blocks.all.weights.entries())
        split.whole = std::exchange(split.blocks, std::make_shared<plan>(blocks.all.to_plan()));
    return network_of(description, choose_plans({matrix, communities, description, options}),
                      [split] { return split; });
}

} // namespace cia_odeint::detail

#endif
