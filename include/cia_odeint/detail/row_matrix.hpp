#ifndef CIA_ODEINT_DETAIL_ROW_MATRIX_HPP
#define CIA_ODEINT_DETAIL_ROW_MATRIX_HPP

#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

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

    /// Adds an entry to the row under construction.
    void append(std::size_t at, double weight) {
        if (weighted() || weight != 1) {
            values.resize(column.size(), 1.0);
            values.push_back(weight);
        }
        column.push_back(to_index(at));
    }
    void end_row() { begin.push_back(column.size()); }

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

/// Buckets by row what `generate(emit)` passes to `emit(row, column, value)`, keeping the order
/// within a row. `generate` runs twice.
template <class Generate>
row_matrix gather_rows(std::size_t size, Generate&& generate) {
    row_matrix result;
    result.begin.assign(size + 1, 0);
    bool weighted = false;
    generate([&](std::size_t row, std::size_t /*column*/, double value) {
        ++result.begin[row + 1];
        weighted = weighted || value != 1;
    });
    std::partial_sum(result.begin.begin(), result.begin.end(), result.begin.begin());
    result.column.resize(result.begin.back());
    result.values.resize(weighted ? result.entries() : 0);
    std::vector<std::size_t> next(result.begin.begin(), result.begin.end() - 1);
    generate([&](std::size_t row, std::size_t column, double value) {
        const std::size_t entry = next[row]++;
        result.column[entry] = to_index(column);
        if (weighted)
            result.values[entry] = value;
    });
    return result;
}

/// The transpose, whose rows are sorted by column whatever the input's were.
inline row_matrix transposed(const row_matrix& matrix) {
    return gather_rows(matrix.size(), [&](auto&& emit) {
        matrix.for_each_entry(
            [&](std::size_t m, std::size_t l, double value) { emit(l, m, value); });
    });
}

/// The most frequent of `values`, which are reordered; 0 if there are none.
inline double most_frequent(std::vector<double>& values) {
    std::sort(values.begin(), values.end());
    double best = 0;
    std::ptrdiff_t best_count = 0;
    for (auto run = values.begin(); run != values.end();) {
        const auto end = std::upper_bound(run, values.end(), *run);
        if (end - run > best_count) {
            best_count = end - run;
            best = *run;
        }
        run = end;
    }
    return best;
}

} // namespace cia_odeint::detail

#endif
