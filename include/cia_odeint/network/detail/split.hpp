#ifndef CIA_ODEINT_NETWORK_DETAIL_SPLIT_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SPLIT_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/network/detail/row_reader.hpp>
#include <cia_odeint/partition/node_partition.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A plan whose corrections are not yet packed.
struct draft {
    plan forms;
    row_matrix corrections; ///< In the plan's order.

    plan packed() const {
        plan result = forms;
        result.sparse = sparse_matrix(corrections, forms.size);
        return result;
    }
};

inline plan plain_plan(const row_matrix& matrix) {
    plan result = plan::empty(matrix.size());
    result.sparse = sparse_matrix(matrix, matrix.size());
    return result;
}

/// S = A - D, where D is the blocks or the ring of `forms`.
inline draft subtract(const row_matrix& matrix, plan forms) {
    draft result{std::move(forms), {}};
    const node_order& order = *result.forms.order;
    row_accumulator sum;
    sum.resize(matrix.size());
    for (std::size_t row = 0; row < matrix.size(); ++row) {
        const auto remove = [&](std::size_t column, double value) { sum.add(column, -value); };
        result.forms.blocks.for_each_in_row(row, remove);
        result.forms.ring.for_each_in_row(row, remove);
        matrix.for_each_in_row(order.node_at(row), [&](std::size_t node, double value) {
            sum.add(order.position_of(node), value);
        });
        sum.drain(
            [&](std::size_t column, double value) { result.corrections.append(column, value); });
        result.corrections.end_row();
    }
    return result;
}

/// A plan with the partition's order and groups, and no weights yet.
inline plan grouped_plan(const node_partition& groups) {
    plan result = plan::empty(groups.node_count());
    result.order = access::order(groups);
    result.blocks.offsets = access::offsets(groups);
    return result;
}

/// Gives each group the diagonal that matches the commonest self-loop of its members.
inline void fit_diagonal(const row_matrix& matrix, plan& forms) {
    block_matrix& blocks = forms.blocks;
    blocks.diagonal.clear();
    std::vector<double> loops;
    for (std::size_t g = 0; g < blocks.groups(); ++g) {
        loops.assign(blocks.size_of(g), 0.0);
        for (std::size_t i = 0; i < loops.size(); ++i) {
            const std::size_t node = forms.order->node_at(blocks.offsets[g] + i);
            matrix.for_each_in_row(node, [&](std::size_t source, double value) {
                if (source == node)
                    loops[i] = value;
            });
        }
        blocks.diagonal.push_back(most_frequent(loops) - blocks.weight(g, g));
    }
}

/// A block for each community: of ones if A is unweighted, and otherwise of the commonest weight
/// inside it.
struct community_blocks {
    plan all;
    plan dense;                  ///< Without those that leave more corrections than they save.
    std::size_t corrections = 0; ///< Off the diagonal, in A less `all`.

    community_blocks(const row_matrix& matrix, const node_partition& communities)
        : all(grouped_plan(communities)), dense(all), corrections(matrix.entries()) {
        const block_matrix& blocks = all.blocks;
        matrix.for_each_entry([&](std::size_t m, std::size_t l, double /*value*/) {
            corrections -= m == l ? 1U : 0U;
        });
        std::vector<double> inside;
        for (std::size_t g = 0; g < blocks.groups(); ++g) {
            inside.clear();
            std::size_t links = 0;
            for (std::size_t row = blocks.offsets[g]; row < blocks.offsets[g + 1]; ++row)
                matrix.for_each_in_row(all.order->node_at(row),
                                       [&](std::size_t node, double value) {
                                           const std::size_t column = all.order->position_of(node);
                                           if (column == row || column < blocks.offsets[g] ||
                                               column >= blocks.offsets[g + 1])
                                               return;
                                           ++links;
                                           if (matrix.weighted())
                                               inside.push_back(value);
                                       });
            if (const double weight = matrix.weighted() ? most_frequent(inside) : 1; weight != 0) {
                const std::size_t pairs = blocks.size_of(g) * (blocks.size_of(g) - 1);
                const std::size_t saved =
                    links + (matrix.weighted() ? static_cast<std::size_t>(std::count(
                                                     inside.begin(), inside.end(), weight))
                                               : links);
                corrections = corrections + pairs - saved;
                all.blocks.weights.append(g, weight);
                if (saved >= pairs)
                    dense.blocks.weights.append(g, weight);
            }
            all.blocks.weights.end_row();
            dense.blocks.weights.end_row();
        }
        fit_diagonal(matrix, all);
        fit_diagonal(matrix, dense);
    }
};

/// The partition that keeps only the labels for which `keep(label)` holds.
template <class Labels, class Keep>
node_partition keeping(const Labels& labels, Keep&& keep) {
    std::vector<std::size_t> kept(labels.size(), no_community);
    for (std::size_t node = 0; node < labels.size(); ++node)
        if (labels[node] != static_cast<typename Labels::value_type>(no_community) &&
            keep(labels[node]))
            kept[node] = labels[node];
    return kept;
}

} // namespace cia_odeint::detail

#endif
