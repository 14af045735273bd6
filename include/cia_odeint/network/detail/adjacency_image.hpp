#ifndef CIA_ODEINT_NETWORK_DETAIL_ADJACENCY_IMAGE_HPP
#define CIA_ODEINT_NETWORK_DETAIL_ADJACENCY_IMAGE_HPP

#include <cia_odeint/network/detail/community_split.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The sums of a matrix over a square grid of cells, from its forms: links are never listed.
class adjacency_image {
public:
    /// The nodes are laid out in the order `shown`.
    adjacency_image(std::size_t nodes, std::size_t most_cells, const node_order& shown)
        : side(std::min(nodes, most_cells)), sums(side * side), nodes_(nodes), shown_(shown) {}

    const std::size_t side;
    std::vector<double> sums;

    /// The number of nodes in a row or column of cells.
    double nodes_in(std::size_t cell) const {
        return to_double(first_of(cell + 1) - first_of(cell));
    }

    /// One entry, by the user's nodes.
    void add(std::size_t target, std::size_t source, double value) {
        sums[cell_of(target) * side + cell_of(source)] += value;
    }

    void add_corrections(const community_split& split) {
        if (!split.whole)
            return split.for_each_correction(
                [&](std::size_t m, std::size_t l, double value) { add(m, l, value); });
        add(*split.blocks);
        for (double& sum : sums)
            sum = -sum;
        add(*split.whole);
    }

    void add(const plan& matrix) {
        const auto add_entry = [&](std::size_t m, std::size_t l, double value) {
            add(matrix.order->node_at(m), matrix.order->node_at(l), value);
        };
        matrix.sparse.for_each_entry(add_entry);
        for (std::size_t m = 0; m < matrix.size; ++m)
            matrix.dense.for_each_in_row(m, [&](std::size_t l, double a) { add_entry(m, l, a); });
        add_blocks(matrix);
        add_ring(matrix);
        for (std::size_t k = 0; k < matrix.rank(); ++k)
            add_product(
                profile_of(matrix, 0, nodes_, [&](std::size_t m) { return matrix.left(m, k); }),
                profile_of(matrix, 0, nodes_, [&](std::size_t l) { return matrix.right(l, k); }),
                1);
        for (const auto& addend : matrix.addends)
            add(*addend);
    }

private:
    using profile = std::vector<std::pair<std::size_t, double>>;

    std::size_t first_of(std::size_t cell) const { return divide_up(cell * nodes_, side); }
    std::size_t cell_of(std::size_t node) const { return shown_.position_of(node) * side / nodes_; }
    std::size_t cell_of(const plan& matrix, std::size_t row) const {
        return cell_of(matrix.order->node_at(row));
    }

    template <class Value>
    profile profile_of(const plan& matrix, std::size_t first, std::size_t last, Value value) {
        totals_.resize(side);
        profile result;
        for (std::size_t row = first; row < last; ++row)
            totals_[cell_of(matrix, row)] += value(row);
        for (std::size_t row = first; row < last; ++row)
            if (const double total = std::exchange(totals_[cell_of(matrix, row)], 0.0); total != 0)
                result.emplace_back(cell_of(matrix, row), total);
        return result;
    }

    void add_product(const profile& rows, const profile& columns, double weight) {
        for (const auto& [i, left] : rows)
            for (const auto& [j, right] : columns)
                sums[i * side + j] += weight * left * right;
    }

    void add_blocks(const plan& matrix) {
        const block_matrix& blocks = matrix.blocks;
        std::vector<profile> groups;
        for (std::size_t g = 0; g < blocks.groups(); ++g) {
            groups.push_back(profile_of(matrix, blocks.offsets[g], blocks.offsets[g + 1],
                                        [](std::size_t) { return 1.0; }));
            for (const auto& [i, count] : groups.back())
                sums[i * side + i] += blocks.diagonal[g] * count;
        }
        blocks.weights.for_each_entry([&](std::size_t g, std::size_t h, double weight) {
            add_product(groups[g], groups[h], weight);
        });
    }

    /// The window slides round the ring. Each cell's rows take it as it stands, at up to 64 of
    /// them.
    void add_ring(const plan& matrix) {
        const ring_matrix& ring = matrix.ring;
        if (ring.size == 0)
            return;
        std::vector<double> window(side);
        ring.for_each_in_row(
            0, [&](std::size_t l, double /*value*/) { ++window[cell_of(matrix, l)]; });
        const std::size_t stride = divide_up(nodes_, 64 * side);
        std::vector<std::size_t> seen(side);
        for (std::size_t row = 0; row < nodes_; ++row) {
            const std::size_t i = cell_of(matrix, row);
            if (seen[i]++ % stride == 0) {
                const double share =
                    std::min(to_double(stride), nodes_in(i) + 1 - to_double(seen[i]));
                for (std::size_t j = 0; j < side; ++j)
                    sums[i * side + j] += share * ring.weight * window[j];
            }
            sums[i * side + i] += ring.diagonal;
            --window[cell_of(matrix, (row + nodes_ - ring.reach) % nodes_)];
            ++window[cell_of(matrix, (row + ring.reach + 1) % nodes_)];
        }
    }

    std::size_t nodes_;
    const node_order& shown_;
    std::vector<double> totals_;
};

} // namespace cia_odeint::detail

#endif
