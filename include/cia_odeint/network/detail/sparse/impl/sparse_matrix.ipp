#ifndef CIA_ODEINT_NETWORK_DETAIL_SPARSE_IMPL_SPARSE_MATRIX_IPP
#define CIA_ODEINT_NETWORK_DETAIL_SPARSE_IMPL_SPARSE_MATRIX_IPP

#include <cia_odeint/network/detail/sparse/sparse_matrix.hpp>

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

CIA_ODEINT_INLINE sparse_matrix::sparse_matrix(std::size_t rows, std::size_t columns,
                                               function_ref<void(entry_sink)> generate)
    : rows_(rows), columns_(columns) {
    if (is_sliced())
        build_sliced(gather_rows(rows_, generate));
    else
        build_tiled(generate);
}

CIA_ODEINT_INLINE sparse_matrix::sparse_matrix(const row_matrix& matrix, std::size_t columns)
    : rows_(matrix.size()), columns_(columns) {
    if (is_sliced())
        build_sliced(matrix);
    else
        build_tiled([&](entry_sink emit) { matrix.for_each_entry(emit); });
}

template <class Real>
void sparse_matrix::multiply(std::size_t lanes, std::size_t panel, const Real* table, Real* sums,
                             sum_mode mode) const {
    if constexpr (std::is_same_v<Real, float>) {
        if (entries_ > 0 && has_long_row_[panel]) {
            thread_local buffer<double> wide;
            const std::size_t count = rows_of(panel) * lanes;
            std::copy_n(sums, count, at_least(wide, count));
            multiply_patterns(lanes, panel, table, wide.data(), mode);
            for (std::size_t i = 0; i < count; ++i)
                sums[i] = static_cast<float>(wide[i]);
            return;
        }
    }
    multiply_patterns(lanes, panel, table, sums, mode);
}

CIA_ODEINT_INLINE void sparse_matrix::for_each_entry(entry_sink visit) const {
    for (std::size_t panel = 0; panel < panels(); ++panel)
        for_each_entry(panel, [&](std::size_t row, std::size_t column, double value) {
            visit(panel * panel_rows_ + row, column, value);
        });
}

template <class Real, class Sum>
void sparse_matrix::multiply_patterns(std::size_t lanes, std::size_t panel, const Real* table,
                                      Sum* sums, sum_mode mode) const {
    // The usual case comes first: small networks spend little time in each call.
    if (const sliced_pattern& ones = of(entry_kind::plus).sliced;
        lanes == 2 && has_only_ones_ && ones.covers(panel))
        return ones.multiply<entry_kind::plus, 2>(panel, table, sums, mode);
    const auto first = std::find_if(patterns_.begin(), patterns_.end() - 1,
                                    [](const patterns& p) { return !p.sliced.is_empty(); });
    if (mode == sum_mode::assign && !first->sliced.covers(panel))
        std::fill_n(sums, rows_of(panel) * lanes, Sum{0});
    with_lanes(lanes, [&](auto width) {
        for (const entry_kind kind : entry_kinds)
            with_kind(kind, [&](auto known) {
                constexpr int wide = decltype(width)::value;
                if (!of(kind).sliced.is_empty())
                    of(kind).sliced.template multiply<known(), wide>(
                        panel, table, sums, std::exchange(mode, sum_mode::add));
                else if (of(kind).tiled.loads() > 0)
                    of(kind).tiled.template add_product<known(), wide>(panel, table, sums);
            });
    });
}

CIA_ODEINT_INLINE void sparse_matrix::build_sliced(const row_matrix& all) {
    const auto count = [&](double value) {
        return static_cast<std::size_t>(std::count(all.values.begin(), all.values.end(), value));
    };
    entries_ = all.entries();
    minus_entries_ = count(-1);
    const std::size_t ones = all.weighted() ? count(1) : entries_;
    has_only_ones_ = ones == entries_;
    of(entry_kind::plus).sliced = {entry_kind::plus, all, ones, columns_};
    of(entry_kind::minus).sliced = {entry_kind::minus, all, minus_entries_, columns_};
    of(entry_kind::weighted).sliced = {entry_kind::weighted, all, entries_ - ones - minus_entries_,
                                       columns_};
    has_long_row_.resize(panels());
    for (std::size_t row = 0; row < rows_; ++row)
        if (all.length(row) > long_row)
            has_long_row_[row / panel_rows_] = true;
}

CIA_ODEINT_INLINE void sparse_matrix::build_tiled(function_ref<void(entry_sink)> generate) {
    // Taller panels use more of each cache line of the table; enough of them feed the threads.
    const std::size_t wanted =
        std::clamp<std::size_t>(columns_ / 32, 4096, tiled_pattern::tile_side);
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
    has_long_row_.resize(entries_ > 0 ? panels() : 0);
    std::vector<node_index> lengths;
    for (std::size_t panel = 0; panel < has_long_row_.size(); ++panel) {
        lengths.assign(panel_rows_, 0);
        for_each_entry(panel, [&](std::size_t row, std::size_t, double) { ++lengths[row]; });
        has_long_row_[panel] = *std::max_element(lengths.begin(), lengths.end()) > long_row;
    }
}

} // namespace cia_odeint::detail

#endif
