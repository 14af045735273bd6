#include "arguments.hpp"

#include <optional>
#include <string>
#include <vector>

namespace cia_sim {
namespace {

void add_switch(CLI::App& app, const std::string& on, const std::string& off,
                std::optional<bool>& target, const std::string& on_help,
                const std::string& off_help) {
    app.add_flag_callback(
           on, [&target] { target = true; }, on_help)
        ->excludes(app.add_flag_callback(
            off, [&target] { target = false; }, off_help));
}

/// The flag that sets a member of `read_options`, for the library's messages.
std::string flag_for(const std::string& member, const std::string& value) {
    if (member == "format" && value == "hyperedges")
        return "--hyperedges";
    if (member == "header" && value == "false")
        return "--no-header";
    if (member == "drop_self_loops")
        return "--no-self-loops";
    if (member == "delimiter" && !value.empty())
        return "--delimiter '" + value + "'";
    const std::string flag = member == "weight_column" || member == "weight_name"
                                 ? "--weight-column"
                             : member == "column_names" ? "--columns"
                                                        : "--" + member;
    return value.empty() || value == "true" ? flag : flag + " " + value;
}

} // namespace

void add_reading_options(CLI::App& app, cia::read_options& reading) {
    using format = cia::file_format;
    using repeated = cia::repeated_links;
    reading.spelling = flag_for;
    app.option_defaults()->group("Reading");
    CLI::Option* formats = add_choice<format>(app, "--format", reading.format,
                                              {{"edges", format::edges},
                                               {"matrix", format::matrix},
                                               {"bipartite", format::bipartite},
                                               {"matrix-market", format::matrix_market},
                                               {"graphml", format::graphml},
                                               {"gml", format::gml},
                                               {"pajek", format::pajek},
                                               {"hyperedges", format::hyperedges},
                                               {"adjacency-list", format::adjacency_list},
                                               {"adjlist", format::adjacency_list},
                                               {"networkx-edges", format::networkx_edges},
                                               {"metis", format::metis},
                                               {"gexf", format::gexf},
                                               {"npy", format::npy},
                                               {"npz", format::npz},
                                               {"mat", format::mat},
                                               {"octave", format::octave},
                                               {"tvb", format::connectivity}},
                                              "Instead of what the content shows");
    app.add_flag_callback(
           "--hyperedges", [&] { reading.format = format::hyperedges; }, "Each row is a hyperedge")
        ->excludes(formats);
    add_switch(app, "--directed", "--undirected", reading.directed,
               "A link acts on its target alone", "A link acts both ways");
    app.add_flag("--unweighted", reading.unweighted, "Give every link the weight 1");
    app.add_option_function<std::string>(
           "--weight-column", [&](const std::string& column) { pick_values(reading, column); },
           "The column of the weights, by its number from 1 or its name")
        ->type_name("K");
    app.add_option_function<std::vector<std::string>>(
           "--columns",
           [&](const std::vector<std::string>& columns) {
               if (columns.size() != 2 || columns[0] == columns[1] ||
                   column_number(columns[0]).has_value() != column_number(columns[1]).has_value())
                   refuse("--columns takes two different columns, as in 2,3 or from,to");
               if (const auto first = column_number(columns[0]))
                   reading.columns = {*first, column_number(columns[1]).value_or(0)};
               else
                   reading.column_names = {columns[0], columns[1]};
           },
           "The columns of source and target, by their numbers or their names")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name("I,J");
    app.add_option(
           "--variable", reading.variable,
           "Which matrix or subject of a file that has several; NAME:K is matrix K of a stack")
        ->type_name("NAME");
    app.add_option_function<std::string>(
           "--delimiter",
           [&](const std::string& mark) {
               reading.delimiter = choose_value<char>(
                   {{",", ','}, {";", ';'}, {"|", '|'}, {"tab", '\t'}, {"space", ' '}}, mark,
                   "--delimiter");
           },
           "What parts a table's cells: , ; | tab or space")
        ->type_name("MARK");
    add_switch(app, "--header", "--no-header", reading.header, "The first row names the columns",
               "The first row is an edge");
    app.add_flag("--transpose", reading.transpose, "Reverse every link");
    app.add_flag("--no-self-loops", reading.drop_self_loops, "Leave out self-loops");
    add_choice<repeated>(app, "--repeated", reading.repeated,
                         {{"sum", repeated::sum}, {"max", repeated::max}, {"last", repeated::last}},
                         "The weight of a repeated link");
}

} // namespace cia_sim
