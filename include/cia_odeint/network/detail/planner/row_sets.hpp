#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_ROW_SETS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_ROW_SETS_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/detail/row_matrix.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The rows of a clique differ only in their missing diagonal. So a row may borrow its own column,
/// and give it back as a correction. For twins, which are rows that become equal by that, it always
/// pays.
enum class borrowing { none, twins, all };

/// The rows of a matrix, cut into sets of columns that may share sums: those of equal weight.
struct row_sets {
    struct owner {
        std::size_t row;
        double weight;
        bool has_borrowed;
    };

    row_matrix sets;
    std::vector<owner> owners; ///< Of each set.
    row_matrix unshared;       ///< The entries that are alone with their weight.

    row_sets(const row_matrix& matrix, borrowing rule) {
        const std::vector<bool> may_borrow =
            rule == borrowing::twins ? twins_of(matrix)
                                     : std::vector<bool>(matrix.size(), rule == borrowing::all);
        sets.column.reserve(matrix.entries() + matrix.size());
        std::vector<std::pair<double, node_index>> row;
        std::vector<node_index> columns;
        for (std::size_t m = 0; m < matrix.size(); ++m, unshared.end_row()) {
            const node_index* first = matrix.column.data() + matrix.begin[m];
            const node_index* last = first + matrix.length(m);
            bool borrows = may_borrow[m] && std::find(first, last, m) == last;
            if (!matrix.weighted()) {
                add(m, 1, first, last, borrows);
                continue;
            }
            row.clear();
            matrix.for_each_in_row(m, [&](node_index l, double a) { row.emplace_back(a, l); });
            std::sort(row.begin(), row.end());
            for (std::size_t i = 0; i < row.size(); columns.clear()) {
                const double weight = row[i].first;
                for (; i < row.size() && row[i].first == weight; ++i)
                    columns.push_back(row[i].second);
                add(m, weight, columns.data(), columns.data() + columns.size(), borrows);
            }
        }
    }

private:
    static constexpr std::ptrdiff_t longest_set = 2048; // Bounds the cost of one visit to a hub.

    void add(std::size_t row, double weight, const node_index* first, const node_index* last,
             bool& borrows) {
        while (last - first > 1) {
            const std::ptrdiff_t count = std::min(longest_set, last - first);
            sets.column.insert(sets.column.end(), first, first + count);
            first += count;
            owners.push_back({row, weight, count >= 4 && std::exchange(borrows, false)});
            if (owners.back().has_borrowed)
                sets.column.push_back(to_index(row));
            sets.end_row();
        }
        if (first != last)
            unshared.append(*first, weight);
    }

    /// Marks the rows that have three twins or more. Rows are compared by a hash of their columns,
    /// with the row's own column added.
    static std::vector<bool> twins_of(const row_matrix& matrix) {
        std::vector<std::uint32_t> keys(matrix.size());
        for (std::size_t m = 0; m < matrix.size(); ++m)
            keys[m] = static_cast<std::uint32_t>(random_bits(0, m));
        std::vector<std::uint32_t> hashes = keys;
        matrix.for_each_entry([&](std::size_t m, std::size_t l, double) { hashes[m] += keys[l]; });
        std::vector<bool> is_twin(matrix.size());
        for (std::size_t m = 0; m < matrix.size(); ++m) {
            std::size_t twins = 0; // They are linked, so they are among its senders.
            matrix.for_each_in_row(
                m, [&](std::size_t l, double) { twins += hashes[l] == hashes[m] ? 1U : 0U; });
            is_twin[m] = twins >= 3;
        }
        return is_twin;
    }
};

} // namespace cia_odeint::detail

#endif
