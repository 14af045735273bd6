#ifndef CIA_ODEINT_NETWORK_DETAIL_SPLIT_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SPLIT_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/network/detail/form/block_form.hpp>
#include <cia_odeint/network/detail/form/sparse_form.hpp>
#include <cia_odeint/network/detail/row_reader.hpp>
#include <cia_odeint/partition/detail/populations.hpp>
#include <cia_odeint/partition/node_partition.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A plan whose corrections are not yet packed.
struct corrected_plan {
    plan forms;
    row_matrix corrections; ///< In the plan's order.

    plan packed() const { return plan(forms).add<sparse_form>(corrections); }
};

inline plan plain_plan(const row_matrix& matrix) {
    return plan(matrix.size()).add<sparse_form>(matrix);
}

/// S = A - D, where D is the sum of `forms`.
inline corrected_plan subtract(const row_matrix& matrix, plan forms) {
    corrected_plan result{std::move(forms), {}};
    const node_order& order = *result.forms.order;
    const row_reader structure(std::make_shared<plan>(result.forms));
    row_accumulator sum;
    sum.resize(matrix.size());
    for (std::size_t row = 0; row < matrix.size(); ++row) {
        structure.add_row(order.node_at(row), sum);
        matrix.for_each_in_row(order.node_at(row),
                               [&](std::size_t node, double value) { sum.add(node, -value); });
        sum.drain([&](std::size_t node, double excess) {
            result.corrections.append(order.position_of(node), -excess);
        });
        result.corrections.end_row();
    }
    return result;
}

/// Blocks between the communities of a partition, in the making.
struct grouped_blocks : block_matrix {
    std::size_t size;
    std::shared_ptr<const node_order> order;

    explicit grouped_blocks(const node_partition& groups)
        : block_matrix{access::offsets(groups), {}, {}}, size(groups.node_count()),
          order(access::order(groups)) {}

    plan to_plan() const { return block_plan(size, order, *this); }
};

/// Gives each group the diagonal that matches the commonest self-loop of its members.
inline void fit_diagonal(const row_matrix& matrix, grouped_blocks& blocks) {
    blocks.diagonal.clear();
    std::vector<double> loops;
    for (std::size_t g = 0; g < blocks.groups(); ++g) {
        loops.assign(blocks.size_of(g), 0.0);
        for (std::size_t i = 0; i < loops.size(); ++i) {
            const std::size_t node = blocks.order->node_at(blocks.offsets[g] + i);
            matrix.for_each_in_row(node, [&](std::size_t source, double value) {
                if (source == node)
                    loops[i] = value;
            });
        }
        blocks.diagonal.push_back(most_frequent(loops) - blocks.weight(g, g));
    }
}

/// A block for each community: of ones if A is unweighted, and otherwise of the commonest weight
/// inside it. Where all nodes are linked, two communities have one too if most weights between them
/// agree.
struct community_blocks {
    grouped_blocks all;
    grouped_blocks dense;        ///< Without those that leave more corrections than they save.
    std::size_t corrections = 0; ///< Off the diagonal, in A less `all`.

    community_blocks(const row_matrix& matrix, const node_partition& communities)
        : all(communities), dense(all), corrections(matrix.entries()) {
        const block_matrix& blocks = all;
        matrix.for_each_entry([&](std::size_t m, std::size_t l, double /*value*/) {
            corrections -= m == l ? 1U : 0U;
        });
        const bool has_all = is_all_linked(matrix);
        for (std::size_t g = 0; g < blocks.groups(); ++g) {
            const std::size_t first = has_all ? 0 : g;
            const std::size_t last = has_all ? blocks.groups() : g + 1;
            std::vector<links_of_block> found(last - first);
            for (std::size_t row = blocks.offsets[g]; row < blocks.offsets[g + 1]; ++row)
                matrix.for_each_in_row(
                    all.order->node_at(row), [&](std::size_t node, double value) {
                        const std::size_t column = all.order->position_of(node);
                        if (column == row || column < blocks.offsets[first] ||
                            column >= blocks.offsets[last])
                            return;
                        links_of_block& block = found[has_all ? blocks.group_of(column) : 0];
                        ++block.count;
                        if (matrix.weighted())
                            block.weights.push_back(value);
                    });
            for (std::size_t h = first; h < last; ++h)
                add_block(g, h, found[h - first], matrix.weighted());
            all.weights.end_row();
            dense.weights.end_row();
        }
        fit_diagonal(matrix, all);
        fit_diagonal(matrix, dense);
    }

private:
    struct links_of_block {
        std::size_t count = 0;
        std::vector<double> weights;
    };

    void add_block(std::size_t g, std::size_t h, links_of_block& links, bool is_weighted) {
        const double weight = is_weighted ? most_frequent(links.weights) : 1;
        const std::size_t pairs = all.size_of(g) * (all.size_of(h) - (g == h ? 1 : 0));
        const std::size_t equal =
            is_weighted ? static_cast<std::size_t>(
                              std::count(links.weights.begin(), links.weights.end(), weight))
                        : links.count;
        if (weight == 0 || (g != h && 2 * equal <= pairs))
            return;
        corrections = corrections + pairs - links.count - equal;
        all.weights.append(h, weight);
        if (links.count + equal >= pairs)
            dense.weights.append(h, weight);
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
