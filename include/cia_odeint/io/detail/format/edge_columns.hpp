#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_COLUMNS_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_COLUMNS_HPP

#include <cia_odeint/io/detail/table.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// What the columns of an edge list hold, counted from 0.
struct edge_columns {
    std::size_t source = 0;
    std::size_t target = 1;
    std::optional<std::size_t> weight;
    std::optional<std::size_t> type;
    bool ends_named = false;

    edge_columns() = default;

    /// Names of one letter count only in a row that is known to be a header.
    explicit edge_columns(const std::vector<std::string_view>& header, bool is_known = false) {
        std::optional<std::size_t> from;
        std::optional<std::size_t> to;
        for (std::size_t column = header.size(); column-- > 0;) {
            const std::string key = name_key(header[column]);
            if (is_end(key, {"source", "from", "src", "sender", "origin", "pre"}, "1a") ||
                (is_known && is_one_of(key, {"i", "u", "v1"})))
                from = column;
            else if (is_end(key,
                            {"target", "to", "dst", "dest", "destination", "tgt", "trg", "receiver",
                             "post"},
                            "2b") ||
                     (is_known && is_one_of(key, {"j", "v", "v2"})))
                to = column;
            else if (is_one_of(key, {"weight", "weights", "edgeweight"}))
                weight = column;
            else if (key == "type")
                type = column;
        }
        ends_named = from && to;
        const bool is_second =
            header.size() > 2 &&
            is_one_of(name_key(header[0]), {"", "t", "time", "timestamp", "date", "day", "year"});
        source = ends_named ? *from : is_second ? 1 : 0;
        target = ends_named ? *to : source + 1;
    }

private:
    static bool is_end(std::string_view key, std::initializer_list<std::string_view> names,
                       std::string_view marks) {
        for (const std::string_view name : names)
            if (starts_with(key, name) &&
                is_one_of(key.substr(name.size()), {"", "id", "node", "nodeid", "name", "label"}))
                return true;
        return !key.empty() && contains(marks, key.substr(key.size() - 1)) &&
               is_one_of(key.substr(0, key.size() - 1),
                         {"node", "nodeid", "id", "vertex", "gene", "protein", "user", "actor",
                          "name", "interactor"});
    }
};

/// The row of the sample that names both ends of the edges. A name such as node1 that recurs below
/// is a node's label instead.
inline std::optional<std::size_t> find_named_header(const table& rows) {
    for (std::size_t r = 0; r < std::min(most_leading_rows, rows.sample.size()); ++r) {
        const table::row& header = rows.sample[r];
        const edge_columns named(header.cells);
        if (!named.ends_named)
            continue;
        const std::string_view name = header[named.source];
        const std::string_view stem = name.substr(0, name.size() - 1);
        const auto is_alike = [&](const table::row& other) {
            const std::string_view cell = other[named.source];
            return other.cells != header.cells &&
                   (cell == name || other[named.target] == name ||
                    (is_digit(name.back()) && starts_with(cell, stem) &&
                     parse_count(cell.substr(stem.size()))));
        };
        const bool is_sentence = header.size() > rows.sample.back().width + 1 &&
                                 header.size() > rows.usual_width() + 1 && rows.delimiter() == ' ';
        if (!is_sentence && (!is_digit(name.back()) ||
                             std::none_of(rows.sample.begin(), rows.sample.end(), is_alike)))
            return r;
    }
    return std::nullopt;
}

} // namespace cia_odeint::detail

#endif
