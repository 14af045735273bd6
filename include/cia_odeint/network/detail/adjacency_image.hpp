#ifndef CIA_ODEINT_NETWORK_DETAIL_ADJACENCY_IMAGE_HPP
#define CIA_ODEINT_NETWORK_DETAIL_ADJACENCY_IMAGE_HPP

#include <cia_odeint/detail/node_order.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The sums of a matrix over a square grid of cells. Forms draw themselves into it.
class adjacency_image {
public:
    /// The cells that some nodes fall into, each with the sum of a value over them.
    using profile = std::vector<std::pair<std::size_t, double>>;

    /// The nodes are laid out in the order `shown`.
    adjacency_image(std::size_t nodes, std::size_t most_cells, const node_order& shown)
        : side(std::min(nodes, most_cells)), sums(side * side), nodes_(nodes), shown_(shown),
          totals_(side) {}

    const std::size_t side;
    std::vector<double> sums;

    /// The number of nodes in a row or column of cells.
    double nodes_in(std::size_t cell) const {
        return to_double(first_of(cell + 1) - first_of(cell));
    }

    std::size_t cell_of(std::size_t node) const { return shown_.position_of(node) * side / nodes_; }

    /// One entry, by the user's nodes.
    void add(std::size_t target, std::size_t source, double value) {
        sums[cell_of(target) * side + cell_of(source)] += value;
    }

    /// Of `value(row)` over the positions [first, last) of an order.
    template <class Value>
    profile profile_of(const node_order& order, std::size_t first, std::size_t last, Value value) {
        profile result;
        for (std::size_t row = first; row < last; ++row)
            totals_[cell_of(order.node_at(row))] += value(row);
        for (std::size_t row = first; row < last; ++row) {
            const std::size_t cell = cell_of(order.node_at(row));
            if (const double total = std::exchange(totals_[cell], 0.0); total != 0)
                result.emplace_back(cell, total);
        }
        return result;
    }

    void add_product(const profile& rows, const profile& columns, double weight) {
        for (const auto& [i, left] : rows)
            for (const auto& [j, right] : columns)
                sums[i * side + j] += weight * left * right;
    }

private:
    std::size_t first_of(std::size_t cell) const { return divide_up(cell * nodes_, side); }

    std::size_t nodes_;
    const node_order& shown_;
    std::vector<double> totals_;
};

} // namespace cia_odeint::detail

#endif
