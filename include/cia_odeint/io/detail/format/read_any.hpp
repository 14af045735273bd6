#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_READ_ANY_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_READ_ANY_HPP

#include <cia_odeint/io/detail/format/dense_table.hpp>
#include <cia_odeint/io/detail/format/edge_list.hpp>
#include <cia_odeint/io/detail/format/gml.hpp>
#include <cia_odeint/io/detail/format/graphml.hpp>
#include <cia_odeint/io/detail/format/hyperedge_list.hpp>
#include <cia_odeint/io/detail/format/matrix_market.hpp>
#include <cia_odeint/io/detail/format/pajek.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace cia_odeint::detail {

/// The formats that are not tables show themselves in their first lines.
inline file_format marked_format(const text_file& file) {
    const std::string start = lower_case(trimmed(std::string_view(file.text).substr(0, 1U << 16U)));
    if (starts_with(start, "<?xml") || starts_with(start, "<!") || starts_with(start, "<graphml") ||
        starts_with(start, "<gexf"))
        return file_format::graphml;
    std::string_view rest = start;
    for (std::size_t rows = 0; !rest.empty() && rows < most_leading_rows;) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        if (starts_with(line, "*vertices") || starts_with(line, "*network"))
            return file_format::pajek;
        if (starts_with(rest, "graph") && starts_with(trimmed(rest.substr(5)), "["))
            return file_format::gml;
        if (starts_with(line, "creator") &&
            (contains(line, " graph [") || contains(line, " graph[")))
            return file_format::gml;
        rows += line[0] == '#' || line[0] == '%' ? 0U : 1U;
        rest = trimmed(rest.substr(line.size()));
    }
    if ((starts_with(start, "{") || starts_with(start, "[")) && contains(start, "\":"))
        file.fail(1, "JSON is not read; export the network as an edge list, GraphML or GML");
    return file_format::automatic;
}

inline file_format read_table(link_collector& links, file_format format) {
    const read_options& options = links.options;
    table rows(links.file);
    if (format == file_format::automatic && !matrix_market_banner(rows).empty())
        format = file_format::matrix_market;
    if (rows.sample.empty() && format != file_format::matrix_market)
        links.file.fail(0, "there is no network in it: it is empty, or all comments");
    std::optional<dense_table_reader> dense;
    if (format == file_format::automatic) {
        const bool declared = options.columns || options.weight_column || options.header ||
                              find_named_header(rows) ||
                              edge_list_reader(rows, links).is_declared();
        if (declared || !dense.emplace(rows, links).is_matrix())
            format = file_format::edges;
    }
    if (format == file_format::edges)
        edge_list_reader(rows, links).read();
    else if (format == file_format::matrix_market)
        matrix_market_reader(rows, links).read();
    else if (format == file_format::hyperedges)
        read_hyperedge_list(rows, links);
    else
        (dense ? *dense : dense.emplace(rows, links)).read(format);
    if (rows.inner_comments > 0)
        links.notes.push_back(
            message(rows.inner_comments,
                    " lines among the rows are comments; quote a label that begins with # or %"));
    return format == file_format::automatic ? file_format::matrix : format;
}

/// Returns the format that it read.
inline file_format read_any(link_collector& links) {
    file_format format = links.options.format;
    if (format == file_format::automatic)
        format = marked_format(links.file);
    if (format == file_format::graphml)
        graphml_reader(links).read();
    else if (format == file_format::gml)
        gml_reader(links).read();
    else if (format == file_format::pajek)
        pajek_reader(links).read();
    else
        format = read_table(links, format);
    if (format != file_format::edges && (links.options.columns || links.options.weight_column))
        links.file.fail(0, "--columns and --weight-column are for edge lists, but this is ",
                        links.format);
    return format;
}

} // namespace cia_odeint::detail

#endif
