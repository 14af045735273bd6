#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_DOUBTS_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_DOUBTS_HPP

#include <cia_odeint/io/detail/label_index.hpp>
#include <cia_odeint/io/detail/table.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>

namespace cia_odeint::detail {

/// Whether a table lists contacts as time, node, node: the first column never falls and names few
/// of the second's nodes, while the second and the third share many. It looks at up to `most` rows.
inline bool begins_with_times(table& rows, std::size_t most) {
    std::array<label_index, 3> seen;
    double time = -HUGE_VAL;
    std::size_t count = 0;
    rows.seek(0);
    for (table::row row; count < most && rows.next(row); ++count) {
        const auto next = parse_number(row[0]);
        if (row.size() < 3 || !next || *next < time)
            return false;
        time = *next;
        for (std::size_t column = 0; column < 3; ++column)
            seen[column].add(row[column]);
    }
    const auto in_second = [&](const label_index& column) {
        return to_double(static_cast<std::size_t>(std::count_if(
            column.labels.begin(), column.labels.end(),
            [&](const std::string& label) { return seen[1].find(label) != no_index; })));
    };
    const double shared = in_second(seen[2]);
    return count > 3 && 5 * in_second(seen[0]) < to_double(seen[0].labels.size()) &&
           shared >= (count == most ? 0.1 : 0.25) *
                         (to_double(seen[1].labels.size() + seen[2].labels.size()) - shared);
}

/// Whether the first column of the sample names the links: its cells all differ and are no nodes of
/// the second column, while the second and the third share some.
inline bool begins_with_names(const table& rows, std::size_t first) {
    std::array<label_index, 3> seen;
    for (std::size_t r = first; r < rows.sample.size(); ++r)
        for (std::size_t column = 0; column < 3; ++column)
            seen[column].add(rows.sample[r][column]);
    const auto meets_second = [&](const label_index& column) {
        return std::any_of(
            column.labels.begin(), column.labels.end(),
            [&](const std::string& label) { return seen[1].find(label) != no_index; });
    };
    return seen[0].labels.size() + first == rows.sample.size() && !meets_second(seen[0]) &&
           meets_second(seen[2]);
}

/// Whether the columns `traits` only describe the nodes in the columns `ends`: those recur, and
/// each has the same trait wherever it stands. It begins with the row `first`.
inline bool describes_nodes(table& rows, std::size_t first, std::array<std::size_t, 2> traits,
                            std::array<std::size_t, 2> ends) {
    constexpr std::size_t most_cells = 200000;
    std::unordered_map<std::string, std::string> trait_of;
    std::size_t cells = 0;
    rows.seek(first);
    for (table::row row; cells < most_cells && rows.next(row); cells += 2)
        for (std::size_t side = 0; side < 2; ++side) {
            const std::string_view trait = row[traits[side]];
            if (trait_of.try_emplace(std::string(row[ends[side]]), trait).first->second != trait)
                return false;
        }
    return cells > 0 && 4 * trait_of.size() <= 3 * cells;
}

/// Whether two of the nodes in the columns `numbers` have the same name in the columns `names`.
inline bool shares_names(table& rows, std::size_t first, std::array<std::size_t, 2> names,
                         std::array<std::size_t, 2> numbers) {
    std::unordered_map<std::string, std::string> number_of;
    rows.seek(first);
    for (table::row row; rows.next(row);)
        for (std::size_t side = 0; side < 2; ++side) {
            const std::string_view number = row[numbers[side]];
            if (!number.empty() &&
                number_of.try_emplace(std::string(row[names[side]]), number).first->second !=
                    number)
                return true;
        }
    return false;
}

/// Whether the first row has two words that no other row has for a node, as a header would.
inline bool first_row_stands_apart(table& rows, const label_index& nodes, std::size_t source,
                                   std::size_t target) {
    const table::row& first = rows.sample[0];
    if (parse_number(first[source]) || parse_number(first[target]) || nodes.labels.size() <= 2)
        return false;
    rows.seek(1);
    for (table::row row; rows.next(row);)
        for (const std::string_view end : {row[source], row[target]})
            if (end == first[source] || end == first[target])
                return false;
    return true;
}

} // namespace cia_odeint::detail

#endif
