#ifndef CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_COLUMNS_HPP
#define CIA_ODEINT_IO_DETAIL_FORMAT_EDGE_COLUMNS_HPP

#include <cia_odeint/io/detail/table.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// What the columns of an edge list hold, counted from 0.
struct edge_columns {
    std::size_t source = 0;
    std::size_t target = 1;
    std::optional<std::size_t> weight;
    std::optional<std::size_t> type;
    std::optional<std::size_t> status; ///< Whether a power line is in service.
    bool ends_named = false;
    /// The first of two columns that would be the ends, but for later twins such as city1 and
    /// city2.
    std::optional<std::size_t> passed_over;

    edge_columns() = default;

    /// Names of one letter count only in a row that is known to be a header.
    explicit edge_columns(const std::vector<std::string_view>& header, bool is_known = false) {
        std::optional<std::size_t> from;
        std::optional<std::size_t> to;
        std::vector<std::string> keys(header.size());
        for (std::size_t column = header.size(); column-- > 0;) {
            const std::string& key = keys[column] = name_key(header[column]);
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
            else if (is_one_of(key, {"status", "brstatus", "inservice", "active"}))
                status = column;
        }
        const bool is_second =
            header.size() > 2 &&
            is_one_of(keys[0], {"", "t", "time", "timestamp", "date", "day", "year"});
        source = is_second ? 1 : 0;
        target = source + 1;
        if (const auto ends =
                from && to ? std::optional(std::pair(*from, *to)) : twin_columns(keys)) {
            ends_named = true;
            if (!(from && to) && std::min(ends->first, ends->second) > target &&
                !names_links(header[source]))
                passed_over = source;
            source = ends->first;
            target = ends->second;
        }
    }

    /// Whether such a heading stands over the names of the links themselves.
    static bool names_links(std::string_view heading) {
        const std::string key = name_key(heading);
        for (const std::string_view thing : {"", "edge", "link", "line", "branch"})
            if (starts_with(key, thing) && !key.empty() &&
                is_one_of(key.substr(thing.size()),
                          {"", "id", "uid", "name", "index", "idx", "key", "no", "number"}))
                return true;
        return false;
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

    /// Whether it is a word for a node, such as "bus" or "busnumber".
    static bool is_place(std::string_view key) {
        for (const std::string_view place :
             {"bus", "node", "vertex", "vid", "station", "substation", "junction", "terminal",
              "neuron", "region", "zone", "airport", "city", "stop"})
            if (starts_with(key, place) &&
                is_one_of(key.substr(place.size()),
                          {"", "id", "idx", "index", "no", "nr", "num", "number", "name", "code"}))
                return true;
        return false;
    }

    /// The first two headings that differ only in a word for the end, as "From Bus" and "To Bus" or
    /// "bus0" and "bus1" do.
    static std::optional<std::pair<std::size_t, std::size_t>>
    twin_columns(const std::vector<std::string>& keys) {
        constexpr std::array<std::array<std::string_view, 2>, 15> words{{{"from", "to"},
                                                                         {"fr", "to"},
                                                                         {"f", "t"},
                                                                         {"source", "target"},
                                                                         {"src", "dst"},
                                                                         {"start", "end"},
                                                                         {"origin", "destination"},
                                                                         {"sending", "receiving"},
                                                                         {"pre", "post"},
                                                                         {"hv", "lv"},
                                                                         {"i", "j"},
                                                                         {"a", "b"},
                                                                         {"0", "1"},
                                                                         {"1", "2"},
                                                                         {"first", "second"}}};
        for (const auto& [first, second] : words)
            for (std::size_t column = 0; column < std::min<std::size_t>(keys.size(), 100);
                 ++column) {
                const std::string& key = keys[column];
                for (const std::size_t place : {key.find(first), key.rfind(first)}) {
                    if (place == std::string::npos ||
                        !is_place(std::string(key).erase(place, first.size())))
                        continue;
                    const auto twin =
                        std::find(keys.begin(), keys.end(),
                                  std::string(key).replace(place, first.size(), second));
                    if (twin != keys.end())
                        return std::pair(column, static_cast<std::size_t>(twin - keys.begin()));
                }
            }
        return std::nullopt;
    }
};

/// Whether the names that seem to head the ends are labels of nodes, as node1 and node2 may be in
/// an edge or above a matrix.
inline bool ends_are_labels(const table& rows, const table::row& header,
                            const edge_columns& named) {
    const std::string_view name = header[named.source];
    const std::string_view stem = name.substr(0, name.size() - 1);
    const auto is_numbered = [&](std::string_view cell) {
        return is_digit(name.back()) && starts_with(cell, stem) &&
               parse_count(cell.substr(stem.size()));
    };
    const auto any_other_row = [&](auto holds) {
        return std::any_of(rows.sample.begin(), rows.sample.end(), [&](const table::row& other) {
            return other.cells != header.cells && holds(other);
        });
    };
    if (named.source > 0 &&
        any_other_row([&](const table::row& other) { return other[0] == name; }))
        return true;
    if (std::all_of(header.cells.begin() + 1, header.cells.end(), is_numbered) &&
        std::count_if(header.cells.begin(), header.cells.end(), is_numbered) > 2)
        return true;
    return is_digit(name.back()) && !(named.source > 0 && edge_columns::names_links(header[0])) &&
           any_other_row([&](const table::row& other) {
               return other[named.target] == name || is_numbered(other[named.source]);
           });
}

/// The row of the sample that names both ends of the edges.
inline std::optional<std::size_t> find_named_header(const table& rows) {
    for (std::size_t r = 0; r < std::min(most_leading_rows, rows.sample.size()); ++r) {
        const table::row& header = rows.sample[r];
        const edge_columns named(header.cells);
        if (!named.ends_named)
            continue;
        const bool is_sentence = header.size() > rows.sample.back().width + 1 &&
                                 header.size() > rows.usual_width() + 1 && rows.delimiter() == ' ';
        if (!is_sentence && !ends_are_labels(rows, header, named))
            return r;
    }
    return std::nullopt;
}

} // namespace cia_odeint::detail

#endif
