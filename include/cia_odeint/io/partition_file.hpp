#ifndef CIA_ODEINT_IO_PARTITION_FILE_HPP
#define CIA_ODEINT_IO_PARTITION_FILE_HPP

#include <cia_odeint/io/csv.hpp>
#include <cia_odeint/io/node_table.hpp>
#include <cia_odeint/io/output_file.hpp>
#include <cia_odeint/partition/node_partition.hpp>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <istream>
#include <string>
#include <vector>

namespace cia_odeint {

struct partition_file {
    node_partition communities;
    std::string description;             ///< How the file was read, in one line.
    std::vector<std::string> names = {}; ///< Of each community, as the file has it.
};

namespace detail {

inline constexpr std::string_view partition_mark = "# cia_odeint partition, format ";
inline constexpr std::size_t partition_version = 1;

/// A node and its community on each row; a community's nodes on each row; or, in one column, the
/// community of each node in turn.
class partition_reader {
public:
    partition_reader(const text_file& file, const std::vector<std::string>& labels)
        : file_(file), rows_(file), roll_(file, labels), communities_(labels.size(), no_community) {
    }

    partition_file read() {
        for (const std::string_view comment : rows_.comments)
            if (starts_with(comment, partition_mark) &&
                parse_count(
                    comment.substr(partition_mark.size(),
                                   comment.find_first_not_of("0123456789", partition_mark.size()) -
                                       partition_mark.size())) != partition_version)
                file_.fail(
                    1, "this partition has a format from a later release; this one reads format ",
                    partition_version);
        if (rows_.sample.empty())
            file_.fail(0, "there is no partition in it");
        const auto header = find_node_column(rows_);
        std::string form = "a table of nodes and communities";
        if (header)
            read_headed(header->first, header->second);
        else if (const std::size_t first = rows_.sample.size() > 1 &&
                                                   !parse_number(rows_.sample[0][0]) &&
                                                   !roll_.knows(rows_.sample[0][0])
                                               ? 1
                                               : 0;
                 has_width(first, 1) &&
                 rows_.count_from(first, communities_.size() + 1) == communities_.size())
            form = read_column(first);
        else if (has_width(first, 2) && !all_differ(first))
            read_pairs(first, 0, 1);
        else
            form = read_lists(first);
        node_partition result = numbered();
        std::string description =
            message("read ", file_.name, " as ", form,
                    by_position_ ? ", with nodes counted from 0 in the network's order" : "", ": ",
                    result.community_count(), " communities", choices_);
        for (const std::string& doubt : doubts_of(rows_))
            description += "; " + doubt;
        std::vector<std::string> names(result.community_count());
        const std::vector<std::size_t> labels = result.labels();
        for (std::size_t node = 0; node < labels.size(); ++node)
            if (labels[node] != no_community)
                names[labels[node]] = names_.labels[communities_[node]];
        return {std::move(result), std::move(description), std::move(names)};
    }

private:
    void read_headed(std::size_t row, std::size_t node_column) {
        const table::row& header = rows_.sample[row];
        std::vector<std::size_t> columns;
        for (std::size_t column = 0; column < header.size(); ++column)
            if (is_one_of(name_key(header[column]),
                          {"community", "cluster", "module", "group", "block", "modularityclass"}))
                columns.push_back(column);
        std::stable_partition(columns.begin(), columns.end(), [&](std::size_t column) {
            return name_key(header[column]) == "community";
        });
        if (columns.empty() && header.size() != 2)
            file_.fail(header.line, "a partition needs a column \"community\"");
        if (has_other_node_column(header, node_column))
            choices_ += "; the nodes go by the column " + quoted_text(header[node_column]) +
                        ", unless you head another \"node\"";
        if (columns.size() > 1)
            choices_ += "; the communities are the column " + quoted_text(header[columns[0]]) +
                        ", unless you rename it, and not " + quoted_text(header[columns[1]]);
        read_pairs(row + 1, node_column, columns.empty() ? 1 - node_column : columns[0]);
    }

    bool has_width(std::size_t first, std::size_t width) const {
        return std::all_of(rows_.sample.begin() + to_signed(first), rows_.sample.end(),
                           [&](const table::row& row) { return row.size() == width; });
    }

    bool all_differ(std::size_t first) const {
        label_index seen;
        for (std::size_t r = first; r < rows_.sample.size(); ++r)
            for (const std::string_view cell : rows_.sample[r].cells)
                seen.add(cell);
        return seen.labels.size() == 2 * (rows_.sample.size() - first);
    }

    /// A file may count from 0 where the network has no node 0.
    void find_numbering(std::size_t first, std::size_t from_column, std::size_t to_column) {
        rows_.seek(first);
        bool has_zero = false;
        for (table::row row; rows_.next(row);)
            for (std::size_t column = from_column; column < std::min(to_column, row.size());
                 ++column) {
                const auto number = parse_count(row[column]);
                if (!row[column].empty() && (!number || *number >= communities_.size()))
                    return;
                has_zero |= number == 0U;
            }
        by_position_ = has_zero && !roll_.knows("0");
    }

    std::size_t node_in(const table::row& row, std::size_t column) {
        return by_position_ && !row[column].empty()
                   ? roll_.call(parse_count(row[column]).value_or(0), row.line)
                   : roll_.call(row[column], row.line);
    }

    std::size_t community_named(std::string_view name) {
        return name.empty() || parse_number(name) == -1.0
                   ? no_community
                   : names_.add(label_index::spelled_whole(name).value_or(
                         std::string(table::label(name))));
    }

    void read_pairs(std::size_t first, std::size_t node_column, std::size_t column) {
        find_numbering(first, node_column, node_column + 1);
        rows_.seek(first);
        for (table::row row; rows_.next(row);) {
            if (row.size() >
                std::max<std::size_t>(2, rows_.sample[first > 0 ? first - 1 : 0].size()))
                file_.fail(row.line, "this row has ", row.size(),
                           " cells, which is more than the first");
            communities_[node_in(row, node_column)] = community_named(row[column]);
        }
    }

    std::string read_column(std::size_t first) {
        rows_.seek(first);
        std::size_t node = 0;
        for (table::row row; rows_.next(row); ++node) {
            if (row.size() > 1)
                file_.fail(row.line, "this row has ", row.size(),
                           " cells, but those above have one");
            communities_[node] = community_named(row[0]);
        }
        return "a community for each node in the network's order";
    }

    std::string read_lists(std::size_t first) {
        find_numbering(first, 0, std::string::npos);
        rows_.seek(first);
        for (table::row row; rows_.next(row);) {
            const std::size_t community = names_.add(std::to_string(names_.labels.size()));
            for (std::size_t column = 0; column < row.size(); ++column)
                if (!row[column].empty())
                    communities_[node_in(row, column)] = community;
        }
        return first > 0 ? "a title, and a community on each row" : "a community on each row";
    }

    /// In the order of their names if those are numbers, and otherwise of their appearance.
    node_partition numbered() const {
        std::vector<std::size_t> numbers;
        for (const std::string& name : names_.labels) {
            const auto number = parse_whole<std::uint32_t>(name);
            if (!number || name != std::to_string(*number))
                return communities_;
            numbers.push_back(*number);
        }
        std::vector<std::size_t> labels = communities_;
        for (std::size_t& community : labels)
            community = community == no_community ? community : numbers[community];
        return labels;
    }

    const text_file& file_;
    table rows_;
    node_roll roll_;
    label_index names_;
    std::vector<std::size_t> communities_;
    std::string choices_; // What the description says of the columns.
    bool by_position_ = false;
};

} // namespace detail

/// Reads communities of the nodes with these labels. Nodes that are not listed belong to none.
inline partition_file read_partition(const std::filesystem::path& path,
                                     const std::vector<std::string>& labels,
                                     const read_limits& limits = {}) {
    return detail::partition_reader(detail::text_file(path, limits), labels).read();
}

inline partition_file read_partition(std::istream& in, const std::string& name,
                                     const std::vector<std::string>& labels,
                                     const read_limits& limits = {}) {
    return detail::partition_reader(detail::text_file(in, name, limits), labels).read();
}

/// A table `node,community`, after a line with the format's version. Without `names`, the
/// communities go by their numbers.
inline std::string partition_text(const node_partition& communities,
                                  const std::vector<std::string>& labels,
                                  const std::vector<std::string>& names = {}) {
    detail::require_one_per_node(labels.size(), communities.node_count(), "the list of labels");
    std::string text =
        detail::message(detail::partition_mark, detail::partition_version, "\nnode,community\n");
    const std::vector<std::size_t> numbers = communities.labels();
    for (std::size_t node = 0; node < labels.size(); ++node)
        text += csv_text(labels[node]) + "," +
                (numbers[node] == no_community ? "-1"
                 : names.empty()               ? std::to_string(numbers[node])
                                               : csv_text(names.at(numbers[node]))) +
                "\n";
    return text;
}

/// Writes that text.
inline void write_partition(const std::filesystem::path& path, const node_partition& communities,
                            const std::vector<std::string>& labels,
                            const std::vector<std::string>& names = {}) {
    output_file file(path);
    file.write(partition_text(communities, labels, names));
    file.commit();
}

} // namespace cia_odeint

#endif
