#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_RING_MATRIX_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_RING_MATRIX_HPP

#include <cia_odeint/detail/tile.hpp>
#include <cia_odeint/network/detail/form/lanes.hpp>

#include <algorithm>
#include <cstddef>

namespace cia_odeint::detail {

/// What rounding loses in a + b, exactly, by Knuth's method.
inline double addition_error(double a, double b) {
    const double sum = a + b;
    const double taken = sum - a;
    return (a - (sum - taken)) + (b - taken);
}

/// Each of `size` rows receives from the `reach` rows on either side; 2 reach + 1 <= size.
///
/// A window is a difference of two prefix sums. Prefixes restart in each tile, and the sums of
/// whole tiles carry a second double for their rounding error, so nothing drifts along the ring.
struct ring_matrix {
    std::size_t size = 0; ///< 0 where a plan has no ring.
    std::size_t reach = 0;
    double weight = 1;
    double diagonal = 0; ///< Added to a_mm.

    double coefficient(std::size_t row, std::size_t column) const {
        const std::size_t gap = row > column ? row - column : column - row;
        if (size == 0 || std::min(gap, size - gap) > reach)
            return 0;
        return weight + (gap == 0 ? diagonal : 0.0);
    }

    /// Calls `visit(column, value)`.
    template <class Visit>
    void for_each_in_row(std::size_t row, Visit&& visit) const {
        for (std::size_t i = 0; size > 0 && i <= 2 * reach; ++i)
            visit((row + size - reach + i) % size, i == reach ? weight + diagonal : weight);
    }

    /// `tiles` has two rows for each tile boundary: a sum and its rounding error.
    template <int Lanes, class Real>
    static void scan_tile(std::size_t first, std::size_t last, const Real* table, double* prefix,
                          double* tiles) {
        lane_array<double, Lanes> sum = lane_array<double, Lanes>::Zero();
        for (std::size_t row = first; row < last; ++row) {
            table_row<Lanes>(prefix, row) = sum;
            sum += table_row<Lanes>(table, row).template cast<double>();
        }
        table_row<Lanes>(tiles, 2 * (first / tile_size + 1)) = sum;
    }

    /// Turns the sums of the tiles into sums from the ring's start.
    static void scan_tiles(std::size_t count, std::size_t lanes, double* tiles) {
        std::fill_n(tiles, 2 * lanes, 0.0);
        for (std::size_t t = 0; t < count; ++t)
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                double* before = tiles + 2 * t * lanes + lane;
                const double added = before[2 * lanes];
                before[2 * lanes] = before[0] + added;
                before[3 * lanes] = before[lanes] + addition_error(before[0], added);
            }
    }

    template <int Lanes, class Real>
    void add_product(std::size_t first, std::size_t last, const Real* table, const double* prefix,
                     const double* tiles, Real* sums) const {
        const auto left_in_tile = [&](std::size_t row) {
            return std::min(tile_size - row % tile_size, size - row);
        };
        for (std::size_t row = first; row < last;) {
            const std::size_t from = (row + size - reach) % size;
            const std::size_t to = (row + reach + 1) % size;
            const auto between = [&](std::size_t part) -> lane_array<double, Lanes> {
                const auto at = [&](std::size_t t) {
                    return table_row<Lanes>(tiles, 2 * t + part);
                };
                if (to > from)
                    return at(to / tile_size) - at(from / tile_size);
                return at(to / tile_size) + (at(tile_count(size)) - at(from / tile_size));
            };
            const lane_array<double, Lanes> whole_tiles = between(0) + between(1);
            const std::size_t count = std::min({last - row, left_in_tile(from), left_in_tile(to)});
            for (std::size_t i = 0; i < count; ++i, ++row)
                table_row<Lanes>(sums, row - first) +=
                    (weight * (whole_tiles + (table_row<Lanes>(prefix, to + i) -
                                              table_row<Lanes>(prefix, from + i))))
                        .template cast<Real>() +
                    static_cast<Real>(diagonal) * table_row<Lanes>(table, row);
        }
    }
};

} // namespace cia_odeint::detail

#endif
