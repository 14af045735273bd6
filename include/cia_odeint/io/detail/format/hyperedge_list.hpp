#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_HYPEREDGE_LIST_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_HYPEREDGE_LIST_HPP

#include <cia_odeint/io/detail/format/network_format.hpp>
#include <cia_odeint/io/detail/table.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// A hyperedge a row. The network links every two nodes that share one.
inline void read_hyperedge_list(link_collector& links) {
    table rows(links.file, links.options.delimiter);
    rows.require_rows();
    links.format = "a hyperedge list";
    const auto is_numbered = [](const table::row& row) { return parse_number(row[0]).has_value(); };
    const auto numbered = std::find_if(rows.sample.begin(), rows.sample.end(), is_numbered);
    std::size_t first = links.options.header == true ? 1 : 0;
    if (!links.options.header && numbered - rows.sample.begin() <= 3 &&
        rows.sample.end() - numbered > 2 && std::all_of(numbered, rows.sample.end(), is_numbered))
        first = static_cast<std::size_t>(numbered - rows.sample.begin());
    if (first > 0)
        links.notes.push_back(
            message("the first ", first, " rows were taken as a title or header"));

    const std::size_t most_pairs = links.file.limits.hyperedge_pairs + 100 * links.file.text.size();
    std::size_t pairs = 0;
    rows.seek(first);
    for (table::row row; rows.next(row);) {
        std::vector<std::size_t> members;
        for (const std::string_view cell : row.cells)
            if (!cell.empty())
                members.push_back(links.nodes.add(table::label(cell)));
        std::sort(members.begin(), members.end());
        members.erase(std::unique(members.begin(), members.end()), members.end());
        if ((pairs += members.size() * (members.size() - 1) / 2) > most_pairs)
            links.file.fail(row.line, "the hyperedges hold more pairs than the limit of ",
                            most_pairs);
        for (std::size_t i = 0; i < members.size(); ++i)
            for (std::size_t j = 0; j < i; ++j)
                links.add(to_index(members[j]), to_index(members[i]), 1, false, row.line);
        links.hyperedges.push_back(std::move(members));
    }
    links.sort_numbered_nodes();
    rows.add_notes(links.notes);
    if (const std::string doubt = rows.delimiter_note(&links.options); !doubt.empty())
        links.notes.push_back(doubt);
}

inline constexpr network_format hyperedge_format{file_format::hyperedges, nullptr,
                                                 read_hyperedge_list};

} // namespace cia_odeint::detail

#endif
