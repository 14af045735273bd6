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
        std::vector<std::size_t> from; // The first comes last.
        std::vector<std::size_t> to;
        std::vector<std::string> keys(header.size());
        for (std::size_t column = header.size(); column-- > 0;) {
            const std::string& key = keys[column] = name_key(header[column]);
            if (is_end(key, {"source", "from", "src", "sender", "origin", "pre"}, "1a") ||
                (is_known && is_one_of(key, {"i", "u", "v1"})))
                from.push_back(column);
            else if (is_end(key,
                            {"target", "to", "dst", "dest", "destination", "tgt", "trg", "receiver",
                             "post"},
                            "2b") ||
                     (is_known && is_one_of(key, {"j", "v", "v2"})))
                to.push_back(column);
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
        const bool has_both = !from.empty() && !to.empty();
        if (const auto ends =
                has_both ? std::optional(partners(keys, from, to)) : twin_columns(keys)) {
            ends_named = true;
            // The reader turns such links round, so that the nodes keep their order of appearance.
            if (!has_both && *ends == std::pair(target, source) && sense_of(header[source]) < 0)
                return;
            if (!has_both && std::min(ends->first, ends->second) > target &&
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

    /// It is 1 if a word of the heading speaks of a sender, -1 if of a receiver, and otherwise 0.
    static int sense_of(std::string_view heading) {
        const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
        const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
        std::string spaced;
        for (const char c : heading) {
            if (is_upper(c) && !spaced.empty() && is_lower(spaced.back()))
                spaced += ' ';
            spaced += is_lower(c) || is_upper(c) ? c : ' ';
        }
        spaced = lower_case(spaced);
        bool sends = false;
        bool receives = false;
        for (const std::string_view word : words_of(spaced)) {
            sends |= starts_with(word, "source") || starts_with(word, "presyn") ||
                     is_one_of(word, {"from", "src", "sender", "sending", "origin", "pre",
                                      "regulator", "upstream"});
            receives |=
                starts_with(word, "target") || starts_with(word, "postsyn") ||
                is_one_of(word, {"to", "dst", "dest", "destination", "tgt", "trg", "receiver",
                                 "receiving", "recipient", "post", "downstream"});
        }
        return (sends ? 1 : 0) - (receives ? 1 : 0);
    }

private:
    /// The first heading for each end, unless one of them has a better partner, as "to" has in
    /// "source,from,to".
    static std::pair<std::size_t, std::size_t> partners(const std::vector<std::string>& keys,
                                                        const std::vector<std::size_t>& from,
                                                        const std::vector<std::size_t>& to) {
        const auto belong_together = [&](std::size_t first, std::size_t second) {
            constexpr std::array<std::array<std::string_view, 2>, 3> words{
                {{"from", "to"}, {"sender", "receiver"}, {"pre", "post"}}};
            for (const auto& [sender, receiver] : words)
                if (starts_with(keys[first], sender) != starts_with(keys[second], receiver))
                    return false;
            return is_digit(keys[first].back()) == is_digit(keys[second].back()) &&
                   (!starts_with(keys[first], "origin") || starts_with(keys[second], "d"));
        };
        for (auto first = from.rbegin(); first != from.rend(); ++first)
            if (belong_together(*first, to.back()))
                return {*first, to.back()};
        for (auto second = to.rbegin(); second != to.rend(); ++second)
            if (belong_together(from.back(), *second))
                return {from.back(), *second};
        return {from.back(), to.back()};
    }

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

    /// These count only beside a word such as "pre", since cellA and cellB may as well be labels.
    static bool is_living(std::string_view key) {
        for (const std::string_view thing :
             {"gene", "protein", "cell", "body", "root", "ptroot", "synaptic"})
            if (starts_with(key, thing) && is_one_of(key.substr(thing.size()), {"", "id", "name"}))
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
                    if (place == std::string::npos)
                        continue;
                    const std::string stem = std::string(key).erase(place, first.size());
                    if (!is_place(stem) && !(is_living(stem) && sense_of(first) > 0))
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

/// The column that holds the numbers of the nodes whose names are in this one, as "From Number"
/// does for "From Name".
inline std::optional<std::size_t> find_numbers(const std::vector<std::string_view>& header,
                                               std::size_t column) {
    const std::string key = column < header.size() ? name_key(header[column]) : "";
    for (const std::string word : {"name", "label"})
        for (std::size_t other = 0; contains(key, word) && other < header.size(); ++other)
            for (const char* number : {"", "id", "number", "num", "no", "nr"})
                if (name_key(header[other]) ==
                    std::string(key).replace(key.find(word), word.size(), number))
                    return other;
    return std::nullopt;
}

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
    // A row such as "cityA,cityB" is an edge if it has no other heading and its names recur.
    if (const std::string_view second = header[named.target];
        second.substr(0, second.size() - 1) == stem &&
        (header.size() == 2 || parse_number(header[2])) &&
        any_other_row([&](const table::row& other) {
            return is_one_of(other[named.source], {name, second}) ||
                   is_one_of(other[named.target], {name, second});
        }))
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
