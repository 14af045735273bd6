#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_READ_ANY_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_READ_ANY_HPP

#include <cia_odeint/io/detail/format/adjacency_list.hpp>
#include <cia_odeint/io/detail/format/connectivity.hpp>
#include <cia_odeint/io/detail/format/gexf.hpp>
#include <cia_odeint/io/detail/format/gml.hpp>
#include <cia_odeint/io/detail/format/graphml.hpp>
#include <cia_odeint/io/detail/format/hyperedge_list.hpp>
#include <cia_odeint/io/detail/format/mat.hpp>
#include <cia_odeint/io/detail/format/matrix_market.hpp>
#include <cia_odeint/io/detail/format/metis.hpp>
#include <cia_odeint/io/detail/format/networkx_edges.hpp>
#include <cia_odeint/io/detail/format/npz.hpp>
#include <cia_odeint/io/detail/format/octave.hpp>
#include <cia_odeint/io/detail/format/pajek.hpp>
#include <cia_odeint/io/detail/format/plain_table.hpp>

#include <algorithm>
#include <array>
#include <initializer_list>

namespace cia_odeint::detail {

/// In the order in which they are tried.
inline constexpr std::array network_formats{
    npy_format,    npz_format,      connectivity_format,   mat_format,
    octave_format, gexf_format,     graphml_format,        matrix_market_format,
    pajek_format,  gml_format,      adjacency_list_format, networkx_edges_format,
    metis_format,  hyperedge_format};

/// Null for a plain table. A binary file goes by its content, whatever the options say.
inline const network_format* format_of(const text_file& file, const read_options& options) {
    const file_start start(file);
    const bool is_automatic = options.format == file_format::automatic || file.is_binary;
    for (const network_format& one : network_formats)
        if (is_automatic ? one.is_marked != nullptr && one.is_marked(start, options)
                         : one.id == options.format)
            return &one;
    if (const auto foreign =
            is_automatic && !options.columns ? foreign_text(start.lines) : std::nullopt)
        file.fail(0, foreign->refusal(),
                  foreign->columns.empty()
                      ? ""
                      : ", and pass " +
                            option_text(options, "columns", std::string(foreign->columns)));
    return nullptr;
}

inline bool has_attributes(file_format format) {
    return format == file_format::graphml || format == file_format::gexf ||
           format == file_format::gml || format == file_format::networkx_edges;
}

/// Which attribute holds the lengths is known only once all edges have been seen.
inline void survey_attributes(const network_format& format, link_collector& links) {
    read_options options = links.options;
    options.unweighted = true;
    link_collector survey(links.file, options);
    format.read(survey);
    links.attributes.choose_length(survey.attributes.names);
}

inline void read_any(link_collector& links) {
    const read_options& options = links.options;
    if (const network_format* format = format_of(links.file, options)) {
        links.found = format->id;
        if (links.quantity.is_length && has_attributes(format->id) && options.weight_name.empty() &&
            !options.weight_column)
            survey_attributes(*format, links);
        format->read(links);
    } else {
        read_plain_table(links);
    }
    const auto is_any_of = [&](std::initializer_list<file_format> formats) {
        return std::find(formats.begin(), formats.end(), links.found) != formats.end();
    };
    if (links.quantity.is_length && is_any_of({file_format::pajek, file_format::metis}))
        links.notes.push_back(links.format + " has no lengths, so its weights serve as lengths");
    const bool picks_weights =
        (options.weight_column &&
         !(is_any_of({file_format::networkx_edges}) && options.weight_column == 3U)) ||
        (!options.weight_name.empty() && !has_attributes(links.found));
    if (links.found != file_format::edges &&
        (options.columns || options.column_names || picks_weights))
        links.file.fail(0, links.option("columns"), " and ", links.option("weight_column"),
                        " are for edge lists, but this is ", links.format);
    if (!options.variable.empty() &&
        !is_any_of({file_format::npy, file_format::npz, file_format::mat, file_format::octave,
                    file_format::connectivity}))
        links.file.fail(0, links.option("variable"),
                        " is for .mat, .npz and other files of several matrices, but this is ",
                        links.format);
    if (options.delimiter != 0 &&
        !is_any_of({file_format::edges, file_format::matrix, file_format::hyperedges,
                    file_format::adjacency_list}))
        links.file.fail(0, links.option("delimiter"), " is for tables, but this is ", links.format);
    if (links.file.is_binary &&
        (options.format == file_format::edges || options.format == file_format::hyperedges))
        links.file.fail(0, "a list of edges must be text, but this is ", links.format);
}

} // namespace cia_odeint::detail

#endif
