#ifndef CIA_ODEINT_NETWORK_DETAIL_IMPL_PLAN_NETWORK_IPP
#define CIA_ODEINT_NETWORK_DETAIL_IMPL_PLAN_NETWORK_IPP

#include <cia_odeint/network/detail/given_network.hpp>
#include <cia_odeint/network/detail/plan_network.hpp>
#include <cia_odeint/network/detail/planner/planner.hpp>
#include <cia_odeint/partition/detail/search.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

inline void require_plannable(std::size_t size, const given_communities& given,
                              const network_options& options) {
    require_effort(options.effort);
    if (!(options.expected_evaluations >= 0))
        fail("the expected evaluations must not be negative, but are ",
             options.expected_evaluations);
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

/// The matrix of a plan again, with sorted rows.
inline row_matrix rows_of(const std::shared_ptr<const plan>& whole) {
    const row_reader reader(whole);
    row_accumulator links;
    row_matrix rows;
    for (std::size_t m = 0; m < whole->size; ++m, rows.end_row())
        reader.for_each_link(m, links, [&](std::size_t l, double a) { rows.append(l, a); });
    return merge_links(std::move(rows), repeated_links::last,
                       [](std::size_t, std::size_t, double, double) {});
}

/// With `stores_blocks`, the result has a plan of A by the dense blocks. `whole` is a plan of A, or
/// null if that one is to serve.
inline community_split split_by(node_partition communities, const row_matrix& matrix,
                                std::shared_ptr<const plan> whole, bool stores_blocks) {
    const community_blocks blocks(matrix, communities);
    const auto stored = [&] {
        return std::make_shared<plan>(subtract(matrix, blocks.dense.to_plan()).packed());
    };
    if (stores_blocks && blocks.dense.weights.entries() == blocks.all.weights.entries())
        return {std::move(communities), stored(), nullptr, blocks.corrections};
    return {std::move(communities), std::make_shared<plan>(blocks.all.to_plan()),
            whole ? std::move(whole) : stored(), blocks.corrections};
}

/// Whether the plans need the very communities that the user is shown.
inline bool plans_by_own_communities(const network_options& options) {
    const partition_options& search = options.partition;
    return options.plan == plan_kind::given || options.plan == plan_kind::communities ||
           search.objective != partition_objective::corrections ||
           search.community_price + search.member_price > 0 ||
           search_budget(options).is_unlimited();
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
        choice.mention_plain(entries, true);
    choice.offer(plan_kind::dense, whole->describe(), whole);
    return network_of(whole, std::move(choice), [whole, given, options] {
        const row_matrix matrix = rows_of(whole);
        return split_by(given                       ? *given
                        : options.seeks_communities ? communities_of(matrix, options.partition)
                                                    : node_partition::from_sizes({}, whole->size),
                        matrix, whole, false);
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
    const row_likeness likeness = likeness_of(matrix);
    // Couplings without features run on the description, so it has blocks only if a plan may.
    const bool may_have_blocks = options.plan != plan_kind::plain &&
                                 options.plan != plan_kind::ring &&
                                 options.plan != plan_kind::dense;
    const bool is_final = given || plans_by_own_communities(options);
    std::optional<community_split> split;
    if (may_have_blocks && (is_final || search_budget(options).repays(
                                            hope_of_blocks(likeness) * to_double(matrix.entries()),
                                            cost::community_search, matrix))) {
        partition_options search = options.partition;
        search.effort = is_final ? search.effort : 0;
        split = split_by(given ? *given : communities_of(matrix, search), matrix, nullptr, true);
    }
    const auto description = !split         ? std::make_shared<const plan>(plain_plan(matrix))
                             : split->whole ? split->whole
                                            : split->blocks;
    plan_choice choice = choose_plans(
        {matrix, likeness, split ? &split->communities : nullptr, description, options});
    return network_of(description, std::move(choice), [=] {
        if (split && (is_final || options.partition.effort == 0 || !options.seeks_communities))
            return *split;
        if (!is_final && !options.seeks_communities)
            return stored_split(node_partition::from_sizes({}, description->size), description);
        const row_matrix rows = rows_of(description);
        node_partition communities = given ? *given : communities_of(rows, options.partition);
        if (split && split->communities.labels() == communities.labels())
            return *split;
        return split_by(std::move(communities), rows, description, may_have_blocks);
    });
}

} // namespace cia_odeint::detail

#endif
