#include "input.hpp"
#include "user_files.hpp"

#include <cia_odeint/io/read_network.hpp>

#include <algorithm>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace cia_sim {

namespace {

struct arc {
    std::size_t source;
    std::size_t target;
    double length;

    /// This is the order in which a file lists them, on which a checkpoint's identity depends.
    bool operator<(const arc& other) const {
        return std::tie(target, source) < std::tie(other.target, other.source);
    }
};

/// A file of lengths, with its nodes numbered as the network's.
struct matched_lengths {
    cia::network_file file;
    std::vector<arc> arcs = {};
    cia::link_function lookup = nullptr;

    template <class Visit>
    void for_each_link(Visit visit) const {
        for (const arc& one : arcs)
            visit(one.source, one.target, one.length);
    }
};

/// Where the network's file declares a direction and this one does not, a row gives the length of
/// its own direction. It serves the other too, unless that has a row.
matched_lengths read_arcs(const input& loaded, const std::string& path, cia::read_options reading) {
    bool follows_network = loaded.directed && !reading.directed;
    if (follows_network) {
        cia::read_options lenient = reading;
        lenient.repeated = cia::repeated_links::max;
        follows_network = !cia::read_lengths(path, lenient).directed;
    }
    if (follows_network)
        reading.directed = true;
    matched_lengths found{cia::read_lengths(path, reading)};
    std::vector<arc>& arcs = found.arcs;
    found.file.for_each_link([&](std::size_t source, std::size_t target, double length) {
        arcs.push_back({source, target, length});
    });
    if (follows_network) {
        const auto given = static_cast<std::ptrdiff_t>(arcs.size());
        found.file.for_each_link([&](std::size_t source, std::size_t target, double length) {
            if (const arc back{target, source, length};
                !std::binary_search(arcs.begin(), arcs.begin() + given, back))
                arcs.push_back(back);
        });
        std::sort(arcs.begin(), arcs.end());
    }
    return found;
}

/// Drops the arcs of nodes that the network lacks, and returns a sentence on those, if there are
/// any.
std::string renumber(matched_lengths& found, const input& loaded) {
    std::map<std::string, std::size_t> nodes;
    for (const std::vector<std::string>* labels : {&loaded.labels, &loaded.ids})
        for (std::size_t node = 0; node < labels->size(); ++node)
            nodes.emplace((*labels)[node], node);
    std::vector<std::optional<std::size_t>> node_of;
    std::vector<std::string> strangers;
    for (const std::string& label :
         found.file.names.empty() || loaded.ids.empty() ? found.file.labels : found.file.names) {
        const auto node = nodes.find(label);
        node_of.push_back(node != nodes.end() ? std::optional(node->second) : std::nullopt);
        if (node == nodes.end())
            strangers.push_back(label);
    }
    for (const arc& one : std::exchange(found.arcs, {}))
        if (const auto source = node_of[one.source], target = node_of[one.target]; source && target)
            found.arcs.push_back({*source, *target, one.length});
    if (strangers.empty())
        return {};
    return text("has the node \"", strangers[0], "\"",
                strangers.size() > 1 ? text(" and ", strangers.size() - 1, " more") : "",
                ", which the network has not");
}

/// Fails unless the file has a length for each of the network's links.
matched_lengths match_lengths(const input& loaded, const std::string& path,
                              const cia::read_options& reading) {
    matched_lengths found = read_arcs(loaded, path, reading);
    const std::string strangers = renumber(found, loaded);
    if (!strangers.empty() && found.arcs.empty())
        fail(path, " shares no link with the network: it ", strangers);
    found.lookup = cia::link_lengths(found);
    loaded.network.for_each_link([&](std::size_t source, std::size_t target, double /*weight*/) {
        std::string fault;
        try {
            if (found.lookup(source, target) >= 0)
                return;
            fault = "a negative length";
        } catch (const std::invalid_argument&) {
            fault =
                "no length; a 0 counts as none" + (strangers.empty() ? "" : ". It " + strangers);
        }
        fail(path, " gives the link from \"", loaded.labels[source], "\" to \"",
             loaded.labels[target], "\" ", fault);
    });
    if (!strangers.empty())
        found.file.notes.push_back("the file " + strangers + "; those lengths are ignored");
    return found;
}

/// Lengths that equal the weights are more likely the wrong file or column than meant.
bool are_weights(const input& loaded, const cia::link_function& lengths) {
    bool are_equal = true;
    loaded.network.for_each_link([&](std::size_t source, std::size_t target, double weight) {
        are_equal = are_equal && lengths(source, target) == weight;
    });
    return are_equal;
}

/// Clears the options that describe the layout of one file, and returns their names.
std::string clear_layout(cia::read_options& reading) {
    std::vector<std::string> names;
    if (std::exchange(reading.format, cia::file_format::automatic) != cia::file_format::automatic)
        names.emplace_back("--format");
    if (reading.columns || reading.column_names)
        names.emplace_back("--columns");
    if (reading.header)
        names.emplace_back(*reading.header ? "--header" : "--no-header");
    if (std::exchange(reading.delimiter, '\0') != 0)
        names.emplace_back("--delimiter");
    reading.columns.reset();
    reading.column_names.reset();
    reading.header.reset();
    return joined(names, " and ");
}

/// They get the network's options. A file that is laid out otherwise is read by its content.
matched_lengths read_lengths(const input& loaded, const run_options& options) {
    if (options.lengths == "-")
        refuse("--lengths needs a file, and not the standard input");
    cia::read_options reading = options.input.reading;
    // A file that brings its own lengths keeps to the network's subject.
    if (!options.length_variable.empty() || !loaded.lengths ||
        !is_same_file(options.input.file, options.lengths))
        reading.variable = options.length_variable;
    pick_values(reading, options.length_column);
    reading.spelling = [&](const std::string& member, const std::string& value) {
        if (member != "variable" && member != "weight_column" && member != "weight_name")
            return options.input.reading.spelling(member, value);
        return text(member == "variable" ? "--length-variable" : "--length-column",
                    value.empty() ? "" : " ", value);
    };
    if (reading.format == cia::file_format::hyperedges ||
        reading.format == cia::file_format::adjacency_list)
        reading.format = cia::file_format::automatic; // These hold no values.
    std::string first_cause;
    std::string cleared;
    try {
        return match_lengths(loaded, options.lengths, reading);
    } catch (const std::runtime_error& error) {
        first_cause = error.what();
        cleared = clear_layout(reading);
        if (cleared.empty())
            throw;
    }
    try {
        matched_lengths found = match_lengths(loaded, options.lengths, reading);
        found.file.notes.push_back("it does not fit the network's " + cleared +
                                   ", and is read without");
        return found;
    } catch (const std::runtime_error& error) {
        fail(first_cause,
             first_cause == error.what() ? "" : text(". Without ", cleared, ": ", error.what()));
    }
}

} // namespace

void load_lengths(input& loaded, const run_options& options) {
    fingerprint identity;
    if (options.lengths.empty()) { // The network's file has them.
        loaded.network.for_each_link(
            [&](std::size_t source, std::size_t target, double /*weight*/) {
                identity.add(loaded.lengths(source, target));
            });
        loaded.identity += " with its own lengths " + identity.digest();
        loaded.tell("lengths: those in the network's file");
        if (!options.length_variable.empty() || !options.length_column.empty())
            loaded.tell(
                "note: --length-variable and --length-column are ignored without --lengths");
        return;
    }
    const matched_lengths found = read_lengths(loaded, options);
    loaded.tell("lengths: " + found.file.description);
    for (const std::string& note : found.file.notes)
        loaded.tell("note on the lengths: " + note);
    if (!found.file.weighted && !found.file.lengths && found.file.pairs > 0)
        loaded.tell("note: every length is 1");
    else if (found.file.pairs > 0 && are_weights(loaded, found.lookup))
        loaded.tell("note: every length equals its link's weight");
    found.for_each_link([&](std::size_t source, std::size_t target, double length) {
        for (const double value :
             {static_cast<double>(source), static_cast<double>(target), length})
            identity.add(value);
    });
    loaded.identity += " with the lengths " + identity.digest();
    loaded.lengths = found.lookup;
}

} // namespace cia_sim
