#ifndef CIA_ODEINT_IO_NODE_TABLE_HPP
#define CIA_ODEINT_IO_NODE_TABLE_HPP

#include <cia_odeint/io/detail/label_index.hpp>
#include <cia_odeint/io/detail/table.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <istream>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cia_odeint {

struct node_table {
    /// The wanted columns that the file has, in node order. NaN where it gives no value.
    std::map<std::string, std::vector<double>> columns;
    std::vector<std::string> notes;
};

namespace detail {

/// The earlier ones win.
inline constexpr std::array<std::string_view, 7> node_headings{"node",  "nodeid", "nodes", "id",
                                                               "label", "name",   "vertex"};

/// Whether the chosen column won over another without being headed "node".
inline bool has_other_node_column(const table::row& header, std::size_t chosen) {
    return name_key(header[chosen]) != node_headings[0] &&
           std::count_if(header.cells.begin(), header.cells.end(), [](std::string_view cell) {
               return std::count(node_headings.begin(), node_headings.end(), name_key(cell)) > 0;
           }) > 1;
}

/// The row of the sample that names a column of nodes, and that column. The rows below it lose
/// the names that R gives them.
inline std::optional<std::pair<std::size_t, std::size_t>> find_node_column(table& rows) {
    for (const std::string_view name : node_headings)
        for (std::size_t r = 0; r < std::min<std::size_t>(20, rows.sample.size()); ++r) {
            const table::row& row = rows.sample[r];
            const bool is_sentence =
                rows.delimiter() == ' ' && row.size() != rows.sample.back().size();
            for (std::size_t column = 0; column < row.size(); ++column)
                if (name_key(row[column]) == name && (rows.drop_row_names(r) || !is_sentence))
                    return std::pair(r, column);
        }
    return std::nullopt;
}

/// It follows a pass through all rows.
inline std::vector<std::string> doubts_of(const table& rows) {
    std::vector<std::string> doubts;
    if (std::string doubt = rows.delimiter_note(); !doubt.empty())
        doubts.push_back(std::move(doubt));
    rows.add_notes(doubts);
    return doubts;
}

/// Finds nodes by label, and lets each be listed once.
class node_roll {
public:
    node_roll(const text_file& file, const std::vector<std::string>& labels)
        : file_(file), index_(labels), lines_(labels.size()) {}

    bool knows(std::string_view cell) const { return index_.find(table::label(cell)) != no_index; }

    std::size_t call(std::string_view cell, std::size_t line) {
        if (cell.empty() && !knows(cell))
            file_.fail(line, "the cell for this row's node is empty");
        if (!knows(cell))
            file_.fail(line, "the network has no node ", quoted_text(cell),
                       index_.labels.empty()
                           ? ""
                           : "; its labels are like " + quoted_text(index_.labels.back()));
        return call(index_.find(table::label(cell)), line);
    }

    std::size_t call(std::size_t node, std::size_t line) {
        if (lines_[node] != 0)
            file_.fail(line, "the node ", quoted_text(index_.labels[node]), " is already on line ",
                       lines_[node]);
        lines_[node] = line;
        return node;
    }

private:
    const text_file& file_;
    label_index index_;
    std::vector<std::size_t> lines_;
};

inline node_table parse_node_table(const text_file& file, const std::vector<std::string>& labels,
                                   const std::vector<std::string>& wanted) {
    table rows(file);
    const auto found = find_node_column(rows);
    if (!found)
        file.fail(rows.sample.empty() ? 0 : rows.sample[0].line,
                  "a node table needs a header with a column \"node\"");
    const table::row& header = rows.sample[found->first];
    node_table result;
    std::vector<std::vector<double>*> targets(header.size());
    for (std::size_t column = 0; column < header.size(); ++column) {
        auto name = std::find(wanted.begin(), wanted.end(),
                              header[column]); // A model may have both a and A.
        if (name == wanted.end())
            name = std::find_if(wanted.begin(), wanted.end(), [&](const std::string& one) {
                return name_key(one) == name_key(header[column]);
            });
        if (name != wanted.end() && result.columns.count(*name) > 0)
            file.fail(header.line, "the column ", quoted_text(*name), " is there twice");
        if (name != wanted.end())
            targets[column] = &(result.columns[*name] = std::vector<double>(labels.size(), NAN));
        else if (column != found->second && !header[column].empty() &&
                 header[column] != "community")
            result.notes.push_back("the column " + quoted_text(header[column]) + " of " +
                                   file.name + " is ignored");
    }
    if (has_other_node_column(header, found->second))
        result.notes.push_back("the nodes of " + file.name + " go by the column " +
                               quoted_text(header[found->second]) +
                               "; to choose another, head it \"node\"");
    node_roll roll(file, labels);
    rows.seek(found->first + 1);
    for (table::row row; rows.next(row);) {
        if (row.cells == header.cells)
            continue;
        if (row.size() > header.size() || row.width < header.size())
            file.fail(row.line, "this row has ", row.size(), " cells, but the header has ",
                      header.size());
        const std::size_t node = roll.call(row[found->second], row.line);
        for (std::size_t column = 0; column < row.size(); ++column)
            if (targets[column] != nullptr && !row[column].empty())
                (*targets[column])[node] = rows.number(row, column, "the value");
    }
    for (const std::string& doubt : doubts_of(rows))
        result.notes.push_back("in " + file.name + ", " + doubt);
    return result;
}

} // namespace detail

/// Reads the `wanted` columns of a table that has a column `node` of labels, in any order.
/// Names match in any case. Throws read_error for an unknown or repeated node.
inline node_table read_node_table(const std::filesystem::path& path,
                                  const std::vector<std::string>& labels,
                                  const std::vector<std::string>& wanted,
                                  const read_limits& limits = {}) {
    return detail::parse_node_table(detail::text_file(path, limits), labels, wanted);
}

inline node_table read_node_table(std::istream& in, const std::string& name,
                                  const std::vector<std::string>& labels,
                                  const std::vector<std::string>& wanted,
                                  const read_limits& limits = {}) {
    return detail::parse_node_table(detail::text_file(in, name, limits), labels, wanted);
}

} // namespace cia_odeint

#endif
