#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_PLAIN_TABLE_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_PLAIN_TABLE_HPP

#include <cia_odeint/io/detail/format/dense_table.hpp>
#include <cia_odeint/io/detail/format/edge_list.hpp>
#include <cia_odeint/io/detail/format/network_format.hpp>

namespace cia_odeint::detail {

/// As in "t,i,j", unless it may head a square.
inline bool has_short_header(table& rows) {
    const table::row& top = rows.sample[0];
    return top.size() <= 5 && !top[0].empty() && name_key(top[0]) != "v1" &&
           edge_columns(top.cells, true).ends_named &&
           rows.count_from(1, top.size() + 1) > top.size();
}

/// As in "line,near,far,x", where the rows bear the header out. A matrix may have "name" or "id" in
/// its corner.
inline bool has_named_links(const table& rows) {
    const table::row& top = rows.sample[0];
    return top.size() > 2 && edge_columns::names_links(top[0]) && begins_with_names(rows, 1) &&
           !is_one_of(name_key(top[0]), {"id", "name", "index", "key", "no", "number", "idx"});
}

/// A table that no mark gives away is a matrix or an edge list. Either reader refuses what may as
/// well be the other.
inline void read_rows(table& rows, link_collector& links) {
    const read_options& options = links.options;
    const bool is_automatic = options.format == file_format::automatic;
    const bool has_edges =
        options.format == file_format::edges ||
        (is_automatic && (options.columns || options.column_names || options.weight_column ||
                          !options.weight_name.empty() || options.header ||
                          find_named_header(rows) || has_short_header(rows) ||
                          has_named_links(rows) || edge_list_reader(rows, links).is_declared()));
    if (!has_edges)
        if (dense_table_reader dense(rows, links); !is_automatic || dense.is_matrix()) {
            dense.read(options.format);
            return rows.add_notes(links.notes);
        }
    edge_list_reader(rows, links).read();
}

/// A doubt about the delimiter is told with the notes, or with the error.
inline void read_plain_table(link_collector& links) {
    const read_options& options = links.options;
    table rows(links.file, options.delimiter);
    rows.require_rows();
    const std::string doubt = rows.delimiter_note(&options);
    try {
        read_rows(rows, links);
    } catch (const read_error& error) {
        if (doubt.empty())
            throw;
        const std::string_view cause =
            std::string_view(error.what()).substr(links.file.name.size());
        links.file.fail(error.line(), cause.substr(cause.find(' ') + 1), " (", doubt, ")");
    }
    if (!doubt.empty())
        links.notes.push_back(doubt);
}

} // namespace cia_odeint::detail

#endif
