#ifndef CIA_ODEINT_NETWORK_DETAIL_SPARSE_SLICED_PATTERN_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SPARSE_SLICED_PATTERN_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/link_slice.hpp>
#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/network/detail/lanes.hpp>
#include <cia_odeint/network/detail/sparse/entry_kind.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Sliced ELLPACK with 16-bit columns, for tables that fit the second-level cache.
///
/// Within a panel, rows are sorted by length and summed four abreast: the sums are independent and
/// most loop exits are predicted. Short rows are padded with the table's row of zeros.
class sliced_pattern {
public:
    static constexpr std::size_t panel_rows = 512;
    static constexpr std::size_t max_columns = 0xffff;

    sliced_pattern() = default;

    /// Takes the entries of its own kind.
    sliced_pattern(entry_kind kind, const row_matrix& matrix, std::size_t zero_row)
        : kind_(kind), zero_row_(static_cast<std::uint16_t>(zero_row)) {
        std::size_t entries = 0;
        for (std::size_t e = 0; e < matrix.entries(); ++e)
            entries += kind_of(matrix.value(e)) == kind ? 1U : 0U;
        if (entries == 0)
            return;
        // Sorting leaves a panel less padding than this.
        entries += divide_up(matrix.size(), panel_rows) * abreast * longest_run;
        columns_.reserve(entries);
        values_.reserve(is_weighted() ? entries : 0);
        for (std::size_t first = 0; first < matrix.size(); first += panel_rows) {
            panels_.push_back({slices_.size(), columns_.size()});
            row_matrix panel;
            for (std::size_t row = first; row < std::min(matrix.size(), first + panel_rows);
                 ++row) {
                matrix.for_each_in_row(row, [&](std::size_t column, double value) {
                    if (kind_of(value) == kind)
                        panel.append(column, is_weighted() ? value : 1.0);
                });
                panel.end_row();
            }
            pack_panel(panel);
        }
        panels_.push_back({slices_.size(), columns_.size()});
        slices_.shrink_to_fit();
        if (columns_.size() < entries - entries / 32) {
            columns_.shrink_to_fit();
            values_.shrink_to_fit();
        }
    }

    std::size_t loads() const { return columns_.size(); }
    std::size_t runs() const { return abreast * slices_.size(); }
    std::size_t bytes() const {
        return 2 * columns_.size() + 8 * values_.size() + sizeof(slice) * slices_.size();
    }

    /// `Kind` is its own.
    template <entry_kind Kind, int Lanes, class Real, class Sum>
    BOOST_NOINLINE void add_product(std::size_t panel, const Real* table, Sum* sums) const {
        // Copies, or each store to a sum would have them read again.
        const std::uint16_t* columns = columns_.data();
        [[maybe_unused]] const double* values = values_.data();
        for_each_slice(panel, [&](const slice& rows, std::size_t entry) {
            const std::uint16_t* column = columns + entry;
            const auto term = [&](std::size_t i) -> lane_array<Real, Lanes> {
                if constexpr (Kind == entry_kind::weighted)
                    return load_row<Lanes>(table, column[i]) * static_cast<Real>(values[entry + i]);
                else
                    return load_row<Lanes>(table, column[i]);
            };
            std::array<lane_array<Real, Lanes>, abreast> sum{term(0), term(1), term(2), term(3)};
            for (std::size_t i = abreast; i < abreast * rows.length; i += abreast) {
                sum[0] += term(i);
                sum[1] += term(i + 1);
                sum[2] += term(i + 2);
                sum[3] += term(i + 3);
            }
            const auto finish = [&](std::size_t i) {
                if constexpr (Kind == entry_kind::minus)
                    take_from_row(sums, rows.row[i], sum[i].template cast<Sum>());
                else
                    add_to_row(sums, rows.row[i], sum[i].template cast<Sum>());
            };
            finish(0);
            finish(1);
            finish(2);
            finish(3);
        });
    }

    /// Calls `visit(row within the panel, column, value)`.
    template <class Visit>
    void for_each_entry(std::size_t panel, Visit&& visit) const {
        for_each_slice(panel, [&](const slice& rows, std::size_t entry) {
            const std::array<std::uint16_t, abreast> row = rows.row;
            const std::uint16_t* column = columns_.data();
            const double* values = is_weighted() ? values_.data() : nullptr;
            const double constant = sign();
            const auto padding = zero_row_;
            for (const std::size_t end = entry + abreast * rows.length; entry < end;
                 entry += abreast)
#pragma GCC unroll 4
                for (std::size_t i = 0; i < abreast; ++i)
                    if (BOOST_LIKELY(column[entry + i] != padding))
                        visit(row[i], column[entry + i],
                              values != nullptr ? values[entry + i] : constant);
        });
    }

    void for_each_link_slice(std::size_t panel, function_ref<void(const link_slice&)> visit) const {
        for_each_slice(panel, [&](const slice& rows, std::size_t entry) {
            visit({panel * panel_rows, rows.row, rows.length, columns_.data() + entry,
                   is_weighted() ? values_.data() + entry : nullptr, sign()});
        });
    }

private:
    static constexpr std::size_t abreast = link_slice::abreast;
    static constexpr std::size_t longest_run = 128; // Hubs are cut up, or they would pad others.

    struct slice {
        std::array<std::uint16_t, abreast> row;
        std::uint16_t length;
    };
    struct panel_start {
        std::size_t slice;
        std::size_t entry;
    };
    struct run {
        std::size_t row;
        std::size_t first;
        std::size_t length;
    };

    bool is_weighted() const {
        return kind_ == entry_kind::weighted;
    }
    double sign() const {
        return kind_ == entry_kind::minus ? -1 : 1;
    }

    template <class Visit>
    void for_each_slice(std::size_t panel, Visit&& visit) const {
        if (panels_.empty())
            return;
        std::size_t entry = panels_[panel].entry;
        const slice* end = slices_.data() + panels_[panel + 1].slice;
        for (const slice* rows = slices_.data() + panels_[panel].slice; rows != end; ++rows) {
            visit(*rows, std::exchange(entry, entry + abreast * rows->length));
        }
    }

    /// The longest first, by counting, and filled up to whole slices.
    static std::vector<run> sorted_runs(const row_matrix& matrix) {
        const auto for_each_run = [&](function_ref<void(const run&)> visit) {
            for (std::size_t row = 0; row < matrix.size(); ++row)
                for (std::size_t e = matrix.begin[row]; e < matrix.begin[row + 1]; e += longest_run)
                    visit({row, e, std::min(longest_run, matrix.begin[row + 1] - e)});
        };
        std::array<std::size_t, longest_run + 1> next{};
        for_each_run([&](const run& one) { ++next[longest_run + 1 - one.length]; });
        std::partial_sum(next.begin(), next.end(), next.begin());
        std::vector<run> runs(round_up(next.back(), abreast));
        for_each_run([&](const run& one) { runs[next[longest_run - one.length]++] = one; });
        return runs;
    }

    void pack_panel(const row_matrix& matrix) {
        const std::vector<run> runs = sorted_runs(matrix);
        for (std::size_t r = 0; r < runs.size(); r += abreast) {
            slice rows{{}, static_cast<std::uint16_t>(runs[r].length)};
            for (std::size_t i = 0; i < abreast; ++i)
                rows.row[i] = static_cast<std::uint16_t>(runs[r + i].row);
            slices_.push_back(rows);
            for (std::size_t step = 0; step < rows.length; ++step)
                for (std::size_t i = r; i < r + abreast; ++i)
                    pack_entry(matrix, runs[i], step);
        }
    }

    void pack_entry(const row_matrix& matrix, const run& source, std::size_t step) {
        const bool padding = step >= source.length;
        columns_.push_back(
            padding ? zero_row_ : static_cast<std::uint16_t>(matrix.column[source.first + step]));
        if (is_weighted())
            values_.push_back(padding ? 0.0 : matrix.value(source.first + step));
    }

    entry_kind kind_ = entry_kind::plus;
    std::uint16_t zero_row_ = 0;
    std::vector<panel_start> panels_;
    std::vector<slice> slices_;
    buffer<std::uint16_t> columns_;
    buffer<double> values_;
};

} // namespace cia_odeint::detail

#endif
