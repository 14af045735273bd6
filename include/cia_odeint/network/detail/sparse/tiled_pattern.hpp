#ifndef CIA_ODEINT_NETWORK_DETAIL_SPARSE_TILED_PATTERN_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SPARSE_TILED_PATTERN_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/link_list.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/lanes.hpp>
#include <cia_odeint/network/detail/sparse/entry_kind.hpp>
#include <cia_odeint/network/detail/sparse/short_indices.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

/// Coordinates in tiles, 4 bytes an entry, for tables beyond the second-level cache.
///
/// A panel's entries are sorted by column. The table is then read as a stream, and the random
/// accesses go to the panel's sums, which do fit the cache.
///
/// It is built in place: `count` each entry, `allocate`, `place` each entry, `sort`.
class tiled_pattern {
public:
    /// The most rows of a panel, and the columns of a tile.
    static constexpr std::size_t tile_side = 0x8000;

    tiled_pattern() = default;

    tiled_pattern(entry_kind kind, std::size_t panels, std::size_t columns)
        : kind_(kind), panels_(panels), tiles_(divide_up(columns, tile_side)) {}

    void count(std::size_t panel, std::size_t column) {
        if (begin_.empty())
            begin_.resize(panels_ * tiles_ + 2);
        ++begin_[panel * tiles_ + column / tile_side + 2];
    }

    void allocate() {
        std::partial_sum(begin_.begin(), begin_.end(), begin_.begin());
        cells_.resize(begin_.empty() ? 0 : begin_.back());
        values_.resize(is_weighted() ? cells_.size() : 0);
    }

    void place(std::size_t panel, std::size_t row, std::size_t column, double value) {
        const std::size_t entry = begin_[panel * tiles_ + column / tile_side + 1]++;
        cells_[entry] = {static_cast<std::uint16_t>(2 * row),
                         static_cast<std::uint16_t>(2 * (column % tile_side))};
        if (is_weighted())
            values_[entry] = value;
    }

    void sort() {
        if (cells_.empty())
            return;
        parallel_for(panels_, threads_for(cells_.size()), [&](std::size_t panel, std::size_t) {
            std::vector<cell> cells;
            std::vector<double> values;
            for_each_tile(panel, [&](std::size_t /*offset*/, std::size_t first, std::size_t last) {
                for (const unsigned shift : {0U, 8U})
                    sort_by_byte(first, last, shift, cells, values);
            });
        });
    }

    std::size_t loads() const { return cells_.size(); }
    std::size_t bytes() const { return 4 * cells_.size() + 8 * (values_.size() + begin_.size()); }

    /// `Kind` is its own.
    template <entry_kind Kind, int Lanes, class Real, class Sum>
    BOOST_NOINLINE void add_product(std::size_t panel, const Real* table, Sum* sums) const {
        // The processor's own prefetch falls behind the cells, and behind a table that is beyond
        // the caches and read with gaps.
        constexpr std::size_t cells_ahead = 384;
        constexpr std::size_t table_ahead = 96;
        const bool is_distant = tiles_ * tile_side * Lanes * sizeof(Real) > (4U << 20U);
        const cell* const cells = cells_.data();
        const double* const values = values_.data();
        const std::size_t end = cells_.size();
        const std::size_t* const begin = begin_.data() + panel * tiles_;
        for (std::size_t t = 0; t < tiles_; ++t) {
            const Real* const columns = table + t * tile_side * Lanes;
            std::size_t e = begin[t];
            const std::size_t last = begin[t + 1];
            for (; e + 16 <= last && e + cells_ahead < end; e += 16) {
                __builtin_prefetch(cells + e + cells_ahead);
                if (is_distant && e + table_ahead + 16 <= last) {
#pragma GCC unroll 4
                    for (std::size_t i = table_ahead; i < table_ahead + 16; i += 4)
                        __builtin_prefetch(row_at<Lanes, 1>(columns, cells[e + i].twice_column));
                }

#pragma GCC unroll 8
                for (std::size_t i = 0; i < 16; i += 2) {
                    const std::array<std::size_t, 4> two = four_indices(cells + e + i);
                    add_entry<Kind, Lanes>(row_at<Lanes, 1>(sums, two[0]),
                                           row_at<Lanes, 1>(columns, two[1]), values, e + i);
                    add_entry<Kind, Lanes>(row_at<Lanes, 1>(sums, two[2]),
                                           row_at<Lanes, 1>(columns, two[3]), values, e + i + 1);
                }
            }
            for (; e < last; ++e)
                add_entry<Kind, Lanes>(row_at<Lanes, 1>(sums, cells[e].twice_row),
                                       row_at<Lanes, 1>(columns, cells[e].twice_column), values, e);
        }
    }

    /// Calls `visit(row within the panel, column, value)`.
    template <class Visit>
    void for_each_entry(std::size_t panel, Visit&& visit) const {
        const double* values = is_weighted() ? values_.data() : nullptr;
        const double constant = kind_ == entry_kind::minus ? -1 : 1;
        for_each_tile(panel, [&](std::size_t offset, std::size_t first, std::size_t last) {
            for (std::size_t e = first; e < last; ++e)
                visit(cells_[e].twice_row / std::size_t{2},
                      offset + cells_[e].twice_column / std::size_t{2},
                      values != nullptr ? values[e] : constant);
        });
    }

    /// Lists a panel's entries, a tile at a time and on vector instructions, and calls
    /// `flush(count)` for each list. Rows and columns count from these.
    void list_entries(std::size_t panel, std::size_t first_row, std::size_t first_column,
                      link_list& links, function_ref<void(std::size_t)> flush) const {
        for_each_tile(panel, [&](std::size_t offset, std::size_t first, std::size_t last) {
            const node_index row = to_index(first_row);
            const node_index column = to_index(first_column + offset);
            for (; first < last; first += tile_size) {
                const std::size_t count = std::min(tile_size, last - first);
                const cell* cells = cells_.data() + first;
                for (std::size_t i = count; i < 2 * count && first + i < cells_.size(); i += 16)
                    __builtin_prefetch(cells + i);
                for (std::size_t i = 0; i < count; ++i) {
                    links.target[i] = row + cells[i].twice_row / 2U;
                    links.source[i] = column + cells[i].twice_column / 2U;
                }
                if (is_weighted())
                    std::copy_n(values_.data() + first, count, links.weight.data());
                else
                    std::fill_n(links.weight.data(), count,
                                kind_ == entry_kind::minus ? -1.0 : 1.0);
                flush(count);
            }
        });
    }

private:
    /// Doubled, as `row_at` likes them.
    struct cell {
        std::uint16_t twice_row;
        std::uint16_t twice_column;
    };

    bool is_weighted() const {
        return kind_ == entry_kind::weighted;
    }

    template <entry_kind Kind, int Lanes, class Real, class Sum>
    BOOST_FORCEINLINE static void add_entry(Sum* sum, const Real* source,
                                            [[maybe_unused]] const double* values,
                                            [[maybe_unused]] std::size_t entry) {
        const auto features = load_row<Lanes>(source).template cast<Sum>();
        if constexpr (Kind == entry_kind::plus)
            add_to_row(sum, 0, features);
        else if constexpr (Kind == entry_kind::minus)
            take_from_row(sum, 0, features);
        else
            add_to_row(sum, 0, features * static_cast<Sum>(values[entry]));
    }

    template <class Visit>
    void for_each_tile(std::size_t panel, Visit&& visit) const {
        if (cells_.empty())
            return;
        const std::size_t* begin = begin_.data() + panel * tiles_;
        for (std::size_t t = 0; t < tiles_; ++t)
            if (begin[t] < begin[t + 1])
                visit(t * tile_side, begin[t], begin[t + 1]);
    }

    /// One pass of a radix sort by column.
    void sort_by_byte(std::size_t first, std::size_t last, unsigned shift, std::vector<cell>& cells,
                      std::vector<double>& values) {
        cells.assign(cells_.data() + first, cells_.data() + last);
        if (is_weighted())
            values.assign(values_.data() + first, values_.data() + last);
        const auto byte = [shift](cell c) {
            return (std::size_t{c.twice_column} >> shift) & 0xffU;
        };
        std::array<std::size_t, 257> next{first};
        for (const cell c : cells)
            ++next[byte(c) + 1];
        std::partial_sum(next.begin(), next.end(), next.begin());
        for (std::size_t i = 0; i < cells.size(); ++i) {
            const std::size_t entry = next[byte(cells[i])]++;
            cells_[entry] = cells[i];
            if (is_weighted())
                values_[entry] = values[i];
        }
    }

    entry_kind kind_ = entry_kind::plus;
    std::size_t panels_ = 0;
    std::size_t tiles_ = 0;
    std::vector<std::size_t> begin_;
    buffer<cell> cells_;
    buffer<double> values_;
};

} // namespace cia_odeint::detail

#endif
