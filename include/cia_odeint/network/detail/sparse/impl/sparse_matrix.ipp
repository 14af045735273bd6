#ifndef CIA_ODEINT_NETWORK_DETAIL_SPARSE_IMPL_SPARSE_MATRIX_IPP
#define CIA_ODEINT_NETWORK_DETAIL_SPARSE_IMPL_SPARSE_MATRIX_IPP

#include <cia_odeint/network/detail/sparse/sparse_matrix.hpp>

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace cia_odeint::detail {

CIA_ODEINT_INLINE sparse_matrix::sparse_matrix(std::size_t rows, std::size_t columns,
                                               function_ref<void(entry_sink)> generate)
    : rows_(rows), columns_(columns) {
    if (is_sliced())
        build_sliced(gather_rows(rows_, generate));
    else
        build_tiled(generate);
    find_long_rows();
}

CIA_ODEINT_INLINE sparse_matrix::sparse_matrix(const row_matrix& matrix, std::size_t columns)
    : rows_(matrix.size()), columns_(columns) {
    if (is_sliced())
        build_sliced(matrix);
    else
        build_tiled([&](entry_sink emit) { matrix.for_each_entry(emit); });
    find_long_rows();
}

template <class Real>
void sparse_matrix::add_product(std::size_t lanes, std::size_t panel, const Real* table,
                                Real* sums) const {
    if (entries_ == 0)
        return;
    if constexpr (std::is_same_v<Real, float>) {
        if (has_long_row_[panel]) {
            thread_local buffer<double> wide;
            const std::size_t count = std::min(panel_rows_, rows_ - panel * panel_rows_) * lanes;
            std::copy_n(sums, count, at_least(wide, count));
            add_patterns(lanes, panel, table, wide.data());
            for (std::size_t i = 0; i < count; ++i)
                sums[i] = static_cast<float>(wide[i]);
            return;
        }
    }
    add_patterns(lanes, panel, table, sums);
}

CIA_ODEINT_INLINE void sparse_matrix::for_each_entry(entry_sink visit) const {
    for (std::size_t panel = 0; panel < panels(); ++panel)
        for_each_entry(panel, [&](std::size_t row, std::size_t column, double value) {
            visit(panel * panel_rows_ + row, column, value);
        });
}

template <class Real, class Sum>
void sparse_matrix::add_patterns(std::size_t lanes, std::size_t panel, const Real* table,
                                 Sum* sums) const {
    with_lanes(lanes, [&](auto width) {
        for (const entry_kind kind : entry_kinds)
            with_kind(kind, [&](auto known) {
                constexpr int wide = decltype(width)::value;
                of(kind).sliced.template add_product<known(), wide>(panel, table, sums);
                of(kind).tiled.template add_product<known(), wide>(panel, table, sums);
            });
    });
}

/// A long row would lose digits in a running sum of floats, so its panel is summed in doubles.
CIA_ODEINT_INLINE void sparse_matrix::find_long_rows() {
    constexpr std::size_t long_row = 256;
    has_long_row_.resize(entries_ > 0 ? panels() : 0);
    std::vector<std::size_t> lengths;
    for (std::size_t panel = 0; panel < has_long_row_.size(); ++panel) {
        lengths.assign(panel_rows_, 0);
        for_each_entry(panel, [&](std::size_t row, std::size_t, double) { ++lengths[row]; });
        has_long_row_[panel] = *std::max_element(lengths.begin(), lengths.end()) > long_row;
    }
}

CIA_ODEINT_INLINE void sparse_matrix::build_sliced(const row_matrix& all) {
    entries_ = all.entries();
    minus_entries_ =
        static_cast<std::size_t>(std::count(all.values.begin(), all.values.end(), -1.0));
    for (const entry_kind kind : entry_kinds)
        of(kind).sliced = {kind, all, columns_};
}

CIA_ODEINT_INLINE void sparse_matrix::build_tiled(function_ref<void(entry_sink)> generate) {
    // Taller panels use more of each cache line of the table; enough of them feed the threads.
    const std::size_t wanted =
        std::clamp<std::size_t>(columns_ / 48, 4096, tiled_pattern::tile_side);
    const std::size_t count = round_up(divide_up(rows_ + 1, wanted), 2);
    const auto height = to_index(round_up(divide_up(rows_ + 1, count), tile_size));
    panel_rows_ = height;
    for (const entry_kind kind : entry_kinds)
        of(kind).tiled = {kind, panels(), columns_};
    generate([&](std::size_t row, std::size_t column, double value) {
        of(kind_of(value)).tiled.count(to_index(row) / height, column);
    });
    for (patterns& p : patterns_)
        p.tiled.allocate();
    generate([&](std::size_t row, std::size_t column, double value) {
        const node_index panel = to_index(row) / height;
        of(kind_of(value)).tiled.place(panel, row - panel * panel_rows_, column, value);
    });
    for (patterns& p : patterns_)
        p.tiled.sort();
    entries_ = loads();
    minus_entries_ = of(entry_kind::minus).tiled.loads();
    if (entries_ == 0)
        panel_rows_ = tile_size;
}

} // namespace cia_odeint::detail

#endif
