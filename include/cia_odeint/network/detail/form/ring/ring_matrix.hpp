#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_RING_RING_MATRIX_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_RING_RING_MATRIX_HPP

#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Each of `size` rows receives from the `reach` rows on either side; 2 reach + 1 <= size.
struct ring_matrix {
    std::size_t size = 0;
    std::size_t reach = 0;
    double weight = 1;
    double diagonal = 0; ///< Added to a_mm.
    /// Rows that receive nothing from the ring, in ascending order. A planned ring leaves out those
    /// that lack a link: to subtract it would let a node hear one that is not its sender.
    std::vector<node_index> absent = {};

    bool has_row(std::size_t row) const {
        return size > 0 && !std::binary_search(absent.begin(), absent.end(), row);
    }

    /// Calls `visit(first, last)` for each stretch of its rows within [first, last).
    template <class Visit>
    void for_each_stretch(std::size_t first, std::size_t last, Visit&& visit) const {
        auto gap = std::lower_bound(absent.begin(), absent.end(), first);
        for (; size > 0 && first < last; first = gap != absent.end() ? *gap++ + 1 : last)
            if (const std::size_t end =
                    gap != absent.end() ? std::min<std::size_t>(*gap, last) : last;
                first < end)
                visit(first, end);
    }

    /// A row's window has this many columns, from `window_start(row)` on and round the ring.
    std::size_t width() const { return 2 * reach + 1; }
    std::size_t window_start(std::size_t row) const { return (row + size - reach) % size; }

    double coefficient(std::size_t row, std::size_t column) const {
        const std::size_t gap = row > column ? row - column : column - row;
        if (!has_row(row) || std::min(gap, size - gap) > reach)
            return 0;
        return weight + (gap == 0 ? diagonal : 0.0);
    }

    /// Calls `visit(column, value)`.
    template <class Visit>
    void for_each_in_row(std::size_t row, Visit&& visit) const {
        for (std::size_t i = 0, count = has_row(row) ? width() : 0; i < count; ++i)
            visit(window_start(row + i), i == reach ? weight + diagonal : weight);
    }
};

} // namespace cia_odeint::detail

#endif
