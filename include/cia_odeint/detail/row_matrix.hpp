#ifndef CIA_ODEINT_DETAIL_ROW_MATRIX_HPP
#define CIA_ODEINT_DETAIL_ROW_MATRIX_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

using entry_sink = function_ref<void(std::size_t row, std::size_t column, double value)>;
using entry_lookup = function_ref<double(std::size_t row, std::size_t column)>;

/// A square matrix in compressed rows: what partitioning and planning work on.
struct row_matrix {
    std::vector<std::size_t> begin{0};
    std::vector<node_index> column;
    std::vector<double> values; ///< Empty when every entry is 1.

    std::size_t size() const { return begin.size() - 1; }
    std::size_t entries() const { return column.size(); }
    std::size_t length(std::size_t row) const { return begin[row + 1] - begin[row]; }
    bool weighted() const { return !values.empty(); }
    double value(std::size_t entry) const { return weighted() ? values[entry] : 1.0; }

    /// For sorted rows.
    double at(std::size_t row, std::size_t wanted) const {
        const node_index* last = column.data() + begin[row + 1];
        const node_index* found = std::lower_bound(column.data() + begin[row], last, wanted);
        return found != last && *found == wanted
                   ? value(static_cast<std::size_t>(found - column.data()))
                   : 0.0;
    }

    /// Adds an entry to the row under construction.
    void append(std::size_t at, double weight) {
        if (weighted() || weight != 1) {
            values.resize(column.size(), 1.0);
            values.push_back(weight);
        }
        column.push_back(to_index(at));
    }
    void end_row() { begin.push_back(column.size()); }

    /// Asks the cache for a row that will soon be read.
    void prefetch_row(std::size_t row) const {
        const std::size_t last = std::min(begin[row + 1], begin[row] + 48);
        for (std::size_t entry = begin[row]; entry < last; entry += 8) {
            __builtin_prefetch(&column[entry]);
            if (weighted())
                __builtin_prefetch(&values[entry]);
        }
    }

    /// Calls `visit(column, value)`.
    template <class Visit>
    void for_each_in_row(std::size_t row, Visit&& visit) const {
        for (std::size_t entry = begin[row]; entry < begin[row + 1]; ++entry)
            visit(column[entry], value(entry));
    }

    /// Calls `visit(row, column, value)`.
    template <class Visit>
    void for_each_entry(Visit&& visit) const {
        for (std::size_t row = 0; row < size(); ++row)
            for_each_in_row(row, [&](node_index at, double weight) { visit(row, at, weight); });
    }

    friend bool operator==(const row_matrix& a, const row_matrix& b) {
        return a.begin == b.begin && a.column == b.column && a.values == b.values;
    }
};

/// Sorts by row the entries [first, last) of a band of rows, each of which `offsets` gives.
void sort_band(row_matrix& matrix, std::size_t top, std::size_t height,
               const std::uint16_t* offsets, std::size_t first, std::size_t last);

/// Buckets by row what `generate(emit)` passes to `emit(row, column, value)`, keeping the order
/// within a row. `generate` runs twice. Many rows go through bands, which keeps the writes cached.
template <class Generate>
row_matrix gather_rows(std::size_t size, Generate&& generate) {
    const unsigned shift = size > 0x10000 ? 12 : 0;
    const std::size_t height = std::size_t{1} << shift;
    std::vector<std::size_t> bands(divide_up(size, height) + 1);
    bool weighted = false;
    generate([&](std::size_t row, std::size_t /*column*/, double value) {
        ++bands[(row >> shift) + 1];
        weighted = weighted || value != 1;
    });
    std::partial_sum(bands.begin(), bands.end(), bands.begin());
    row_matrix result;
    reserve_large(result.column, bands.back());
    result.column.resize(bands.back());
    reserve_large(result.values, weighted ? result.entries() : 0);
    result.values.resize(weighted ? result.entries() : 0);
    buffer<std::uint16_t> offsets(shift > 0 ? result.entries() : 0);
    std::vector<std::size_t> next = bands;
    generate([&](std::size_t row, std::size_t column, double value) {
        const std::size_t entry = next[row >> shift]++;
        result.column[entry] = to_index(column);
        if (weighted)
            result.values[entry] = value;
        if (shift > 0)
            offsets[entry] = static_cast<std::uint16_t>(row & (height - 1));
    });
    if (shift == 0) {
        result.begin = std::move(bands);
        return result;
    }
    result.begin.resize(size + 1);
    for (std::size_t top = 0, b = 0; top < size; top += height, ++b)
        sort_band(result, top, std::min(height, size - top), offsets.data(), bands[b],
                  bands[b + 1]);
    return result;
}

/// The transpose, whose rows are sorted by column whatever the input's were.
row_matrix transposed(const row_matrix& matrix);

/// The most frequent of `values`, which are reordered; 0 if there are none.
double most_frequent(std::vector<double>& values);

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/detail/impl/row_matrix.ipp>
#endif

#endif
