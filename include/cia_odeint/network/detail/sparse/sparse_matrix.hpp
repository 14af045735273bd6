#ifndef CIA_ODEINT_NETWORK_DETAIL_SPARSE_SPARSE_MATRIX_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SPARSE_SPARSE_MATRIX_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/tile.hpp>
#include <cia_odeint/network/detail/sparse/sliced_pattern.hpp>
#include <cia_odeint/network/detail/sparse/tiled_pattern.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Entries stored for one operation: their product with a table, a panel of rows at a time.
/// The table has `columns` rows, and a row of zeros after them.
class sparse_matrix {
public:
    sparse_matrix() = default;

    /// `generate` passes the same entries each time it runs. Large matrices need no other memory
    /// than their own.
    sparse_matrix(std::size_t rows, std::size_t columns, function_ref<void(entry_sink)> generate);
    sparse_matrix(const row_matrix& matrix, std::size_t columns);

    std::size_t rows() const { return rows_; }
    std::size_t columns() const { return columns_; }
    std::size_t entries() const { return entries_; }
    std::size_t panel_rows() const { return panel_rows_; }
    std::size_t panels() const { return divide_up(rows_, panel_rows_); }
    bool is_sliced() const { return columns_ <= sliced_pattern::max_columns; }

    /// Table rows loaded by a product, padding included, and how many of them take a weight.
    std::size_t loads() const {
        return total([](const auto& p) { return p.sliced.loads() + p.tiled.loads(); });
    }
    std::size_t weighted_loads() const {
        return of(entry_kind::weighted).sliced.loads() + of(entry_kind::weighted).tiled.loads();
    }
    std::size_t minus_entries() const { return minus_entries_; }
    std::size_t runs() const {
        return total([](const auto& p) { return p.sliced.runs(); });
    }
    std::size_t bytes() const {
        return total([](const auto& p) { return p.sliced.bytes() + p.tiled.bytes(); });
    }

    /// `sums` starts at the panel's first row.
    template <class Real>
    void multiply(std::size_t lanes, std::size_t panel, const Real* table, Real* sums,
                  sum_mode mode) const;

    /// Calls `visit(row within the panel, column, value)`.
    template <class Visit>
    void for_each_entry(std::size_t panel, Visit&& visit) const {
        for (const patterns& p : patterns_) {
            p.sliced.for_each_entry(panel, visit);
            p.tiled.for_each_entry(panel, visit);
        }
    }

    /// For a matrix that is not sliced; see `tiled_pattern::list_entries`.
    void list_entries(std::size_t panel, std::size_t first_column, link_list& links,
                      function_ref<void(std::size_t)> flush) const {
        for (const patterns& p : patterns_)
            p.tiled.list_entries(panel, panel * panel_rows_, first_column, links, flush);
    }

    /// For a sliced matrix.
    void for_each_slice(std::size_t panel, function_ref<void(const link_slice&)> visit) const {
        for (const patterns& p : patterns_)
            p.sliced.for_each_link_slice(panel, visit);
    }

    void for_each_entry(entry_sink visit) const;

private:
    /// A longer row would lose digits in a running sum of floats, so its panel is summed in
    /// doubles.
    static constexpr std::size_t long_row = 256;

    struct patterns {
        sliced_pattern sliced;
        tiled_pattern tiled;
    };

    const patterns& of(entry_kind kind) const { return patterns_[static_cast<std::size_t>(kind)]; }
    patterns& of(entry_kind kind) { return patterns_[static_cast<std::size_t>(kind)]; }

    template <class Measure>
    std::size_t total(Measure&& measure) const {
        return measure(patterns_[0]) + measure(patterns_[1]) + measure(patterns_[2]);
    }

    std::size_t rows_of(std::size_t panel) const {
        return std::min(panel_rows_, rows_ - panel * panel_rows_);
    }

    template <class Real, class Sum>
    void multiply_patterns(std::size_t lanes, std::size_t panel, const Real* table, Sum* sums,
                           sum_mode mode) const;

    void build_sliced(const row_matrix& all);
    void build_tiled(function_ref<void(entry_sink)> generate);

    std::size_t rows_ = 0;
    std::size_t columns_ = 0;
    std::size_t entries_ = 0;
    std::size_t minus_entries_ = 0;
    std::size_t panel_rows_ = sliced_pattern::panel_rows;
    bool has_only_ones_ = false;
    std::vector<bool> has_long_row_;
    std::array<patterns, entry_kinds.size()> patterns_;
};

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/detail/sparse/impl/sparse_matrix.ipp>
#endif

#endif
