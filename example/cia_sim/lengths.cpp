#include "input.hpp"

#include <cia_odeint/io/read_network.hpp>

#include <iostream>
#include <map>
#include <memory>

namespace cia_sim {

namespace {

/// The network's --format settles what the content cannot. An edge list's third column counts.
cia::network_file read_lengths(const run_options& options) {
    if (options.lengths == "-")
        refuse("--lengths needs a file, and not the standard input");
    cia::read_options reading;
    reading.directed = options.input.reading.directed;
    reading.transpose = options.input.reading.transpose;
    reading.variable = options.length_variable;
    reading.weight_column = column_number(options.length_column);
    reading.weight_name = reading.weight_column ? "" : options.length_column;
    const auto read = [&] {
        try {
            return cia::read_network(options.lengths, reading);
        } catch (const cia::read_error&) {
            if (options.input.reading.format == reading.format)
                throw;
            reading.format = options.input.reading.format;
            return cia::read_network(options.lengths, reading);
        }
    };
    cia::network_file file = read();
    if (file.weighted || !options.length_column.empty() || file.format != cia::file_format::edges)
        return file;
    reading.weight_column = 3;
    return read();
}

} // namespace

void load_lengths(input& loaded, const run_options& options) {
    if (options.lengths.empty()) { // The network's file has them.
        fingerprint own;
        loaded.network.for_each_link(
            [&](std::size_t source, std::size_t target, double /*weight*/) {
                own.add(loaded.lengths(source, target));
            });
        loaded.identity += " with its own lengths " + own.digest();
        std::cerr << loaded.description.emplace_back("lengths: those in the network's file")
                  << '\n';
        return;
    }
    const std::string& path = options.lengths;
    const cia::network_file file = read_lengths(options);
    std::cerr << loaded.description.emplace_back("lengths: " + file.description) << '\n';

    std::map<std::string, std::size_t> nodes;
    for (const std::vector<std::string>* labels : {&loaded.labels, &loaded.ids})
        for (std::size_t node = 0; node < labels->size(); ++node)
            nodes.emplace((*labels)[node], node);
    std::vector<std::size_t> node_of;
    for (const std::string& label :
         file.names.empty() || loaded.ids.empty() ? file.labels : file.names) {
        const auto found = nodes.find(label);
        if (found == nodes.end())
            fail(path, " has the node \"", label, "\", which the network has not");
        node_of.push_back(found->second);
    }
    if (!file.weighted && !file.lengths && file.pairs > 0)
        std::cerr << loaded.description.emplace_back("note: every length is 1") << '\n';

    const auto lengths = std::make_shared<std::map<std::pair<std::size_t, std::size_t>, double>>();
    fingerprint identity;
    file.for_each_link([&](std::size_t source, std::size_t target, double length) {
        length = file.lengths ? file.lengths(source, target) : length;
        (*lengths)[{node_of[source], node_of[target]}] = length;
        for (const double value :
             {static_cast<double>(node_of[source]), static_cast<double>(node_of[target]), length})
            identity.add(value);
    });
    loaded.identity += " with the lengths " + identity.digest();
    loaded.lengths = [lengths, path, labels = loaded.labels](std::size_t source,
                                                             std::size_t target) {
        const auto found = lengths->find({source, target});
        if (found == lengths->end() ? source != target : found->second < 0)
            fail(path, " gives the link from \"", labels[source], "\" to \"", labels[target],
                 found == lengths->end() ? "\" no length; a 0 counts as none"
                                         : "\" a negative length");
        return found == lengths->end() ? 0.0 : found->second;
    };
}

} // namespace cia_sim
