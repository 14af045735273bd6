#ifndef CIA_ODEINT_DETAIL_IMPL_ROW_MATRIX_IPP
#define CIA_ODEINT_DETAIL_IMPL_ROW_MATRIX_IPP

#include <cia_odeint/detail/row_matrix.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

CIA_ODEINT_INLINE void sort_band(row_matrix& matrix, std::size_t top, std::size_t height,
                                 const std::uint16_t* offsets, std::size_t first,
                                 std::size_t last) {
    std::vector<std::size_t> next(height + 1);
    next[0] = first;
    for (std::size_t e = first; e < last; ++e)
        ++next[offsets[e] + 1U];
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::copy(next.begin(), next.end(), &matrix.begin[top]);
    const std::vector<node_index> columns(matrix.column.data() + first,
                                          matrix.column.data() + last);
    std::vector<double> values;
    if (matrix.weighted())
        values.assign(matrix.values.data() + first, matrix.values.data() + last);
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const std::size_t entry = next[offsets[first + i]]++;
        matrix.column[entry] = columns[i];
        if (!values.empty())
            matrix.values[entry] = values[i];
    }
}

CIA_ODEINT_INLINE row_matrix transposed(const row_matrix& matrix) {
    return gather_rows(matrix.size(), [&](auto&& emit) {
        matrix.for_each_entry(
            [&](std::size_t m, std::size_t l, double value) { emit(l, m, value); });
    });
}

CIA_ODEINT_INLINE double most_frequent(std::vector<double>& values) {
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
