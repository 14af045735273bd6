#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_ADJACENCY_LIST_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_ADJACENCY_LIST_HPP

#include <cia_odeint/io/detail/format/network_format.hpp>

#include <cstddef>
#include <string_view>

namespace cia_odeint::detail {

/// NetworkX's: a node on each row, and then those that it is linked to.
inline void read_adjacency_list(link_collector& links) {
    links.format = "an adjacency list";
    table rows(links.file, links.options.delimiter);
    rows.require_rows();
    for (table::row row; rows.next(row);) {
        if (starts_with(row.cells.back(), "{") || row.cells.back().back() == '}')
            links.file.fail(row.line, "NetworkX's multi-line adjacency list is not read; use "
                                      "write_edgelist or write_graphml");
        if (row[0].empty() || starts_with(row[0], "("))
            links.file.fail(row.line,
                            row[0].empty()
                                ? "this row begins with no node"
                                : "an adjacency list cannot hold tuples; use write_edgelist");
        const node_index node = links.nodes.add(table::label(row[0]));
        for (std::size_t k = 1; k < row.size(); ++k)
            if (!row[k].empty())
                links.add(node, links.nodes.add(table::label(row[k])), 1, false, row.line);
    }
    links.sort_numbered_nodes();
    rows.add_notes(links.notes);
    if (const std::string doubt = rows.delimiter_note(&links.options); !doubt.empty())
        links.notes.push_back(doubt);
    links.note_no_direction();
}

/// NetworkX heads it with the command, the time and the graph's name.
inline constexpr network_format adjacency_list_format{
    file_format::adjacency_list,
    [](const file_start& start, const read_options& /*options*/) {
        return start.has_extension(".adjlist") ||
               (start.lines.size() > 2 && start.lines[0][0] == '#' &&
                starts_with(start.lines[1], "# gmt "));
    },
    read_adjacency_list};

} // namespace cia_odeint::detail

#endif
