#ifndef CIA_ODEINT_NETWORK_DETAIL_SPARSE_SLICED_PATTERN_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SPARSE_SLICED_PATTERN_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/link_slice.hpp>
#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/network/detail/lanes.hpp>
#include <cia_odeint/network/detail/sparse/entry_kind.hpp>
#include <cia_odeint/network/detail/sparse/short_indices.hpp>
#include <cia_odeint/network/detail/sum_mode.hpp>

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
/// most loop exits are predicted. Short rows are padded with the table's row of zeros. Columns are
/// stored doubled where they fit, as `row_at` likes them.
class sliced_pattern {
public:
    static constexpr std::size_t panel_rows = 512;
    static constexpr std::size_t max_columns = 0xffff;

    sliced_pattern() = default;

    /// Takes the entries of its own kind, of which there are `entries`.
    sliced_pattern(entry_kind kind, const row_matrix& matrix, std::size_t entries,
                   std::size_t zero_row)
        : kind_(kind), shift_(zero_row <= max_columns / 2 ? 1 : 0),
          padding_(static_cast<std::uint16_t>(zero_row << shift_)) {
        if (entries == 0)
            return;
        // Sorting leaves a panel less padding than this.
        const std::size_t room =
            entries + divide_up(matrix.size(), panel_rows) * abreast * longest_run;
        columns_.reserve(room);
        values_.reserve(is_weighted() ? room : 0);
        row_matrix own;
        for (std::size_t first = 0; first < matrix.size(); first += panel_rows) {
            const std::size_t last = std::min(matrix.size(), first + panel_rows);
            if (entries == matrix.entries()) {
                pack_panel(matrix, first, last);
            } else {
                copy_own_entries(matrix, first, last, own);
                pack_panel(own, 0, last - first);
            }
        }
        panels_.push_back({slices_.size(), columns_.size(), false});
        slices_.shrink_to_fit();
        if (columns_.size() < room - room / 32) {
            columns_.shrink_to_fit();
            values_.shrink_to_fit();
        }
    }

    std::size_t loads() const { return columns_.size(); }
    std::size_t runs() const { return abreast * slices_.size(); }
    std::size_t bytes() const {
        return 2 * columns_.size() + 8 * values_.size() + sizeof(slice) * slices_.size();
    }

    bool is_empty() const { return panels_.empty(); }
    /// Whether `multiply` writes each row of the panel.
    bool covers(std::size_t panel) const { return !is_empty() && panels_[panel].is_covered; }

    /// `Kind` is its own. In a panel that it does not cover, some rows keep their sums.
    template <entry_kind Kind, int Lanes, class Real, class Sum>
    void multiply(std::size_t panel, const Real* table, Sum* sums, sum_mode mode) const {
        if (shift_ == 1)
            sum_slices<Kind, Lanes, 1>(panel, table, sums, mode);
        else
            sum_slices<Kind, Lanes, 0>(panel, table, sums, mode);
    }

    /// Calls `visit(row within the panel, column, value)`.
    template <class Visit>
    void for_each_entry(std::size_t panel, Visit&& visit) const {
        for_each_slice(panel, [&](const slice& rows, std::size_t entry) {
            const std::array<std::uint16_t, abreast> row = rows.targets();
            const std::uint16_t* column = columns_.data();
            const double* values = is_weighted() ? values_.data() : nullptr;
            const double constant = sign();
            const std::uint16_t padding = padding_;
            const unsigned shift = shift_;
            for (const std::size_t end = entry + abreast * rows.length; entry < end;
                 entry += abreast)
#pragma GCC unroll 4
                for (std::size_t i = 0; i < abreast; ++i)
                    if (BOOST_LIKELY(column[entry + i] != padding))
                        visit(row[i], std::size_t{column[entry + i]} >> shift,
                              values != nullptr ? values[entry + i] : constant);
        });
    }

    void for_each_link_slice(std::size_t panel, function_ref<void(const link_slice&)> visit) const {
        for_each_slice(panel, [&](const slice& rows, std::size_t entry) {
            visit({panel * panel_rows, rows.targets(), rows.length, columns_.data() + entry, shift_,
                   is_weighted() ? values_.data() + entry : nullptr, sign()});
        });
    }

private:
    static constexpr std::size_t abreast = link_slice::abreast;
    static constexpr std::size_t longest_run = 128; // Hubs are cut up, or they would pad others.
    static constexpr unsigned all_abreast = (1U << abreast) - 1;

    struct slice {
        std::array<std::uint16_t, abreast> twice_row;
        std::uint8_t length;
        std::uint8_t continued; ///< A bit for each run that is not the first of its row.

        std::array<std::uint16_t, abreast> targets() const {
            std::array<std::uint16_t, abreast> rows = twice_row;
            for (std::uint16_t& row : rows)
                row /= 2;
            return rows;
        }
    };
    struct panel_start {
        std::size_t slice;
        std::size_t entry;
        bool is_covered;
    };
    struct run {
        std::size_t first = 0;
        std::uint16_t row = 0;
        std::uint8_t length = 0;
        bool is_continued = true;
    };

    bool is_weighted() const {
        return kind_ == entry_kind::weighted;
    }
    double sign() const {
        return kind_ == entry_kind::minus ? -1 : 1;
    }

    template <class Visit>
    BOOST_FORCEINLINE void for_each_slice(std::size_t panel, Visit&& visit) const {
        if (is_empty())
            return;
        std::size_t entry = panels_[panel].entry;
        const slice* end = slices_.data() + panels_[panel + 1].slice;
        for (const slice* rows = slices_.data() + panels_[panel].slice; rows != end; ++rows)
            visit(*rows, std::exchange(entry, entry + abreast * rows->length));
    }

    template <entry_kind Kind, int Lanes, int Shift, class Real, class Sum>
    BOOST_NOINLINE void sum_slices(std::size_t panel, const Real* table, Sum* sums,
                                   sum_mode mode) const {
        // Copies, or each store to a sum would have them read again.
        const std::uint16_t* column = columns_.data() + panels_[panel].entry;
        [[maybe_unused]] const double* value =
            Kind == entry_kind::weighted ? values_.data() + panels_[panel].entry : nullptr;
        const slice* const end = slices_.data() + panels_[panel + 1].slice;
        const unsigned kept = mode == sum_mode::add ? all_abreast : 0;
        for (const slice* rows = slices_.data() + panels_[panel].slice; rows != end; ++rows) {
            const std::uint16_t* const last = column + abreast * rows->length;
            std::array<lane_array<Real, Lanes>, abreast> sum;
            const auto term = [&](std::size_t l) {
                if constexpr (Kind == entry_kind::weighted)
                    return load_row<Lanes>(row_at<Lanes, Shift>(table, l)) *
                           static_cast<Real>(*value++);
                else
                    return load_row<Lanes>(row_at<Lanes, Shift>(table, l));
            };
            for_four_indices(column, [&](std::size_t i, std::size_t l) { sum[i] = term(l); });
#pragma GCC unroll 2
            for (column += abreast; column != last; column += abreast)
                for_four_indices(column, [&](std::size_t i, std::size_t l) { sum[i] += term(l); });

            const auto finish = [&](unsigned adding) {
                for_four_indices(rows->twice_row.data(), [&](std::size_t i, std::size_t twice) {
                    Sum* target = row_at<Lanes, 1>(sums, twice);
                    auto result = sum[i].template cast<Sum>();
                    if constexpr (Kind == entry_kind::minus)
                        result = lane_array<Sum, Lanes>{} -= result;
                    if ((adding >> i & 1U) != 0)
                        result += load_row<Lanes>(target);
                    result.store(target);
                });
            };
            if (const unsigned adding = kept | rows->continued; adding == 0)
                finish(0);
            else
                finish(adding);
        }
    }

    void copy_own_entries(const row_matrix& matrix, std::size_t first, std::size_t last,
                          row_matrix& own) const {
        own.begin.resize(1);
        own.column.resize(matrix.begin[last] - matrix.begin[first]);
        own.values.resize(own.column.size());
        for (std::size_t row = first, count = 0; row < last; own.begin.push_back(count))
            matrix.for_each_in_row(row++, [&](node_index column, double value) {
                own.column[count] = column;
                own.values[count] = value;
                count += kind_of(value) == kind_ ? 1U : 0U;
            });
    }

    /// The longest first, by counting, and filled up to whole slices. A row's runs stay in order.
    /// Where few rows are empty they get a run too, which spares clearing the sums.
    static std::vector<run> sorted_runs(const row_matrix& matrix, std::size_t top,
                                        std::size_t bottom) {
        std::size_t empty_rows = 0;
        for (std::size_t row = top; row < bottom; ++row)
            empty_rows += matrix.length(row) == 0 ? 1U : 0U;
        const std::size_t least_length = 8 * empty_rows < bottom - top ? 1 : 0;
        const auto for_each_run = [&](auto visit) {
            for (std::size_t row = top; row < bottom; ++row)
                for (std::size_t done = 0; done < std::max(least_length, matrix.length(row));
                     done += longest_run)
                    visit(run{
                        matrix.begin[row] + done, static_cast<std::uint16_t>(row - top),
                        static_cast<std::uint8_t>(std::min(longest_run, matrix.length(row) - done)),
                        done > 0});
        };
        std::array<std::size_t, longest_run + 2> next{};
        for_each_run([&](const run& one) { ++next[longest_run + 1 - one.length]; });
        std::partial_sum(next.begin(), next.end(), next.begin());
        std::vector<run> runs(round_up(next.back(), abreast));
        for_each_run([&](const run& one) { runs[next[longest_run - one.length]++] = one; });
        return runs;
    }

    void pack_panel(const row_matrix& matrix, std::size_t top, std::size_t bottom) {
        const std::vector<run> runs = sorted_runs(matrix, top, bottom);
        std::size_t entry = columns_.size();
        std::size_t end = entry;
        for (std::size_t r = 0; r < runs.size(); r += abreast)
            end += abreast * std::max<std::size_t>(1, runs[r].length);
        const auto first_runs = std::count_if(runs.begin(), runs.end(),
                                              [](const run& one) { return !one.is_continued; });
        panels_.push_back({slices_.size(), entry, first_runs == to_signed(bottom - top)});
        columns_.resize(end, padding_);
        values_.resize(is_weighted() ? end : 0);
        for (std::size_t r = 0; r < runs.size(); r += abreast) {
            slice rows{{}, std::max<std::uint8_t>(1, runs[r].length), 0};
            for (std::size_t i = 0; i < abreast; ++i) {
                const run one = runs[r + i];
                rows.twice_row[i] = static_cast<std::uint16_t>(2 * one.row);
                rows.continued |= static_cast<std::uint8_t>(one.is_continued ? 1U << i : 0U);
                for (std::size_t k = 0; k < one.length; ++k)
                    columns_[entry + abreast * k + i] =
                        static_cast<std::uint16_t>(matrix.column[one.first + k] << shift_);
                for (std::size_t k = 0; is_weighted() && k < one.length; ++k)
                    values_[entry + abreast * k + i] = matrix.values[one.first + k];
            }
            slices_.push_back(rows);
            entry += abreast * rows.length;
        }
    }

    entry_kind kind_ = entry_kind::plus;
    unsigned shift_ = 0;
    std::uint16_t padding_ = 0;
    std::vector<panel_start> panels_;
    std::vector<slice> slices_;
    buffer<std::uint16_t> columns_;
    buffer<double> values_;
};

} // namespace cia_odeint::detail

#endif
