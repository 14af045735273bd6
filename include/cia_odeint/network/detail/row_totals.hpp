#ifndef CIA_ODEINT_NETWORK_DETAIL_ROW_TOTALS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_ROW_TOTALS_HPP

#include <cia_odeint/network/detail/row_reader.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// For each node, the number of links into it and the sum of their absolute weights.
struct row_totals {
    std::vector<std::int64_t> links;
    std::vector<double> strength;
    bool has_negative = false;

    explicit row_totals(std::size_t size) : links(size), strength(size) {}

    /// Counts `times` more entries, or fewer, of one value.
    void add(std::size_t node, double value, std::int64_t times = 1) {
        if (value == 0)
            return;
        links[node] += times;
        strength[node] += static_cast<double>(times) * std::abs(value);
        has_negative = has_negative || (value < 0 && times > 0);
    }

    void change(std::size_t node, double before, double by) {
        add(node, before, -1);
        add(node, before + by);
    }

    void add_ring(std::size_t node, const ring_matrix& ring) {
        add(node, ring.weight, to_signed(2 * ring.reach));
        add(node, ring.weight + ring.diagonal);
    }
};

/// Where several factors overlap, `links` is an upper bound, and so is `strength` if signs differ.
inline void add_low_rank_totals(const plan& matrix, row_totals& totals) {
    for (std::size_t k = 0; k < matrix.rank(); ++k) {
        double sum = 0;
        std::int64_t senders = 0;
        for (std::size_t l = 0; l < matrix.size; ++l) {
            sum += std::abs(matrix.right(l, k));
            senders += matrix.right(l, k) != 0 ? 1 : 0;
            totals.has_negative |= matrix.right(l, k) < 0 || matrix.left(l, k) < 0;
        }
        for (std::size_t m = 0; m < matrix.size; ++m)
            if (matrix.left(m, k) != 0) {
                const std::size_t node = matrix.order->node_at(m);
                totals.links[node] += senders;
                totals.strength[node] += std::abs(matrix.left(m, k)) * sum;
            }
    }
}

/// `senders(group)` is the number of nodes in a group.
inline void add_block_totals(const block_matrix& blocks,
                             function_ref<std::size_t(std::size_t)> senders,
                             const node_order& order, row_totals& totals) {
    for (std::size_t g = 0; g < blocks.groups(); ++g) {
        row_totals common(1);
        blocks.weights.for_each_in_row(g, [&](std::size_t sender, double value) {
            common.add(0, value, to_signed(senders(sender)));
        });
        totals.has_negative |= common.has_negative;
        const double own = blocks.weight(g, g);
        for (std::size_t row = blocks.offsets[g]; row < blocks.offsets[g + 1]; ++row) {
            totals.links[order.node_at(row)] += common.links[0];
            totals.strength[order.node_at(row)] += common.strength[0];
            totals.change(order.node_at(row), own, blocks.diagonal[g]);
        }
    }
}

/// Costs O(N + corrections), and treats addends as if they did not overlap.
inline void add_row_totals(const plan& matrix, row_totals& totals) {
    const node_order& order = *matrix.order;
    const block_matrix& blocks = matrix.blocks;
    add_block_totals(
        blocks, [&](std::size_t g) { return blocks.size_of(g); }, order, totals);
    for (std::size_t row = 0; row < matrix.ring.size; ++row)
        totals.add_ring(order.node_at(row), matrix.ring);
    for (std::size_t row = 0; row < matrix.size; ++row)
        for (std::size_t column = 0; column < matrix.dense.columns(); ++column)
            totals.add(order.node_at(row), matrix.dense(row, column));
    add_low_rank_totals(matrix, totals);
    matrix.sparse.for_each_entry([&](std::size_t row, std::size_t column, double value) {
        totals.change(order.node_at(row),
                      blocks.coefficient(row, column) + matrix.ring.coefficient(row, column),
                      value);
    });
    for (const auto& addend : matrix.addends)
        add_row_totals(*addend, totals);
}

} // namespace cia_odeint::detail

#endif
