#ifndef CIA_ODEINT_DETAIL_IMPL_LINK_ROWS_IPP
#define CIA_ODEINT_DETAIL_IMPL_LINK_ROWS_IPP

#include <cia_odeint/detail/link_rows.hpp>

#include <boost/sort/pdqsort/pdqsort.hpp>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Sorts the rows of an unweighted matrix and drops repeats, in place.
inline void keep_distinct_columns(row_matrix& matrix) {
    node_index* const columns = matrix.column.data();
    std::size_t kept = 0;
    for (std::size_t row = 0; row < matrix.size(); ++row) {
        node_index* first = columns + std::exchange(matrix.begin[row], kept);
        node_index* const last = columns + matrix.begin[row + 1];
        boost::sort::pdqsort_branchless(first, last);
        for (node_index previous = no_index; first != last; previous = *first++)
            if (*first != previous)
                columns[kept++] = *first;
    }
    matrix.begin.back() = kept;
    matrix.column.resize(kept);
}

CIA_ODEINT_INLINE row_matrix merge_links(row_matrix given, repeated_links rule,
                                         weight_conflict conflict) {
    const std::size_t size = given.size();
    if (!given.weighted() && rule != repeated_links::sum) {
        keep_distinct_columns(given);
        return given;
    }

    row_matrix merged;
    merged.begin.reserve(size + 1);
    reserve_large(merged.column, given.entries());
    std::vector<std::pair<node_index, double>> row;
    const auto by_source = [](const auto& a, const auto& b) { return a.first < b.first; };
    for (std::size_t target = 0; target < size; ++target) {
        row.clear();
        given.for_each_in_row(target, [&](node_index l, double a) { row.emplace_back(l, a); });
        if (!std::is_sorted(row.begin(), row.end(), by_source))
            std::stable_sort(row.begin(), row.end(), by_source);
        for (std::size_t i = 0; i < row.size();) {
            auto [source, weight] = row[i];
            for (++i; i < row.size() && row[i].first == source; ++i) {
                const double next = row[i].second;
                if (rule == repeated_links::once && next != weight)
                    conflict(source, target, weight, next);
                weight = rule == repeated_links::sum   ? weight + next
                         : rule == repeated_links::max ? std::max(weight, next)
                                                       : next;
            }
            if (!std::isfinite(weight))
                fail("the weights of the link ", source, " -> ", target, " sum to ", weight);
            if (weight != 0)
                merged.append(source, weight);
        }
        merged.end_row();
    }
    return merged;
}

} // namespace cia_odeint::detail

#endif
