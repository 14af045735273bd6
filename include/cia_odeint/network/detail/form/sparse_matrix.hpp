#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_SPARSE_MATRIX_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_SPARSE_MATRIX_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/tile.hpp>
#include <cia_odeint/network/detail/form/sliced_pattern.hpp>
#include <cia_odeint/network/detail/form/tiled_pattern.hpp>

#include <algorithm>
#include <cstddef>

namespace cia_odeint::detail {

using entry_sink = function_ref<void(std::size_t row, std::size_t column, double value)>;

/// Entries stored for one operation: adding their product with a table to a panel of rows.
/// The table has `columns` rows, and a row of zeros after them.
class sparse_matrix {
public:
    sparse_matrix() = default;

    /// `generate` passes the same entries each time it runs. Large matrices need no other memory
    /// than their own.
    sparse_matrix(std::size_t rows, std::size_t columns, function_ref<void(entry_sink)> generate)
        : rows_(rows), columns_(columns) {
        if (is_sliced())
            build_sliced(generate);
        else
            build_tiled(generate);
    }

    sparse_matrix(const row_matrix& matrix, std::size_t columns)
        : sparse_matrix(matrix.size(), columns,
                        [&](entry_sink emit) { matrix.for_each_entry(emit); }) {}

    std::size_t rows() const { return rows_; }
    std::size_t columns() const { return columns_; }
    std::size_t entries() const { return entries_; }
    std::size_t panel_rows() const { return panel_rows_; }
    std::size_t panels() const { return divide_up(rows_, panel_rows_); }
    bool is_sliced() const { return columns_ <= sliced_pattern<entry_kind::plus>::max_columns; }

    /// Table rows loaded by a product, padding included, and how many of them take a weight.
    std::size_t loads() const {
        return total([](const auto& p) { return p.sliced.loads() + p.tiled.loads(); });
    }
    std::size_t weighted_loads() const {
        return weighted_.sliced.loads() + weighted_.tiled.loads();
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
    void add_product(std::size_t lanes, std::size_t panel, const Real* table, Real* sums) const {
        if (entries_ == 0)
            return;
        with_lanes(lanes, [&](auto width) {
            for_each_kind(*this, [&](const auto& p) {
                p.sliced.template add_product<decltype(width)::value>(panel, table, sums);
                p.tiled.template add_product<decltype(width)::value>(panel, table, sums);
            });
        });
    }

    /// Calls `visit(row within the panel, column, value)`.
    template <class Visit>
    void for_each_entry(std::size_t panel, Visit&& visit) const {
        for_each_kind(*this, [&](const auto& p) {
            p.sliced.for_each_entry(panel, visit);
            p.tiled.for_each_entry(panel, visit);
        });
    }

    /// For a sliced matrix.
    void for_each_slice(std::size_t panel, function_ref<void(const link_slice&)> visit) const {
        for_each_kind(*this, [&](const auto& p) { p.sliced.for_each_link_slice(panel, visit); });
    }

    void for_each_entry(entry_sink visit) const {
        for (std::size_t panel = 0; panel < panels(); ++panel)
            for_each_entry(panel, [&](std::size_t row, std::size_t column, double value) {
                visit(panel * panel_rows_ + row, column, value);
            });
    }

private:
    template <entry_kind Kind>
    struct patterns {
        static constexpr entry_kind kind = Kind;
        sliced_pattern<Kind> sliced;
        tiled_pattern<Kind> tiled;
    };

    template <class Self, class Visit>
    static void for_each_kind(Self& self, Visit&& visit) {
        visit(self.plus_);
        visit(self.minus_);
        visit(self.weighted_);
    }

    template <class Measure>
    std::size_t total(Measure&& measure) const {
        return measure(plus_) + measure(minus_) + measure(weighted_);
    }

    void build_sliced(function_ref<void(entry_sink)> generate) {
        const row_matrix all = gather_rows(rows_, generate);
        entries_ = all.entries();
        for_each_kind(*this, [&](auto& p) {
            row_matrix part;
            for (std::size_t row = 0; row < rows_; ++row) {
                all.for_each_in_row(row, [&](std::size_t column, double value) {
                    if (kind_of(value) == p.kind)
                        part.append(column, p.kind == entry_kind::weighted ? value : 1.0);
                });
                part.end_row();
            }
            p.sliced = {part, columns_};
            minus_entries_ += p.kind == entry_kind::minus ? part.entries() : 0;
        });
    }

    void build_tiled(function_ref<void(entry_sink)> generate) {
        // Taller panels use more of each cache line of the table; enough of them feed the threads.
        const std::size_t wanted = std::clamp<std::size_t>(
            columns_ / 48, 4096, tiled_pattern<entry_kind::plus>::tile_side);
        const std::size_t count = round_up(divide_up(rows_ + 1, wanted), 2);
        const auto height = to_index(round_up(divide_up(rows_ + 1, count), tile_size));
        panel_rows_ = height;
        const auto route = [&](auto&& action) {
            generate([&](std::size_t row, std::size_t column, double value) {
                const node_index panel = to_index(row) / height;
                for_each_kind(*this, [&](auto& p) {
                    if (kind_of(value) == p.kind)
                        action(p.tiled, panel, row - panel * panel_rows_, column, value);
                });
            });
        };
        for_each_kind(*this, [&](auto& p) { p.tiled = {panels(), columns_}; });
        route([](auto& tiled, std::size_t panel, std::size_t /*row*/, std::size_t column,
                 double /*value*/) { tiled.count(panel, column); });
        for_each_kind(*this, [](auto& p) { p.tiled.allocate(); });
        route([](auto& tiled, auto... entry) { tiled.place(entry...); });
        for_each_kind(*this, [](auto& p) { p.tiled.sort(); });
        entries_ = loads();
        minus_entries_ = minus_.tiled.loads();
        if (entries_ == 0)
            panel_rows_ = tile_size;
    }

    std::size_t rows_ = 0;
    std::size_t columns_ = 0;
    std::size_t entries_ = 0;
    std::size_t minus_entries_ = 0;
    std::size_t panel_rows_ = sliced_pattern<entry_kind::plus>::panel_rows;
    patterns<entry_kind::plus> plus_;
    patterns<entry_kind::minus> minus_;
    patterns<entry_kind::weighted> weighted_;
};

} // namespace cia_odeint::detail

#endif
