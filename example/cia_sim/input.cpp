#include "input.hpp"

#include <cia_odeint/io/partition_file.hpp>
#include <cia_odeint/io/read_network.hpp>
#include <cia_odeint/network/blow_up.hpp>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <iostream>
#include <utility>

namespace cia_sim {
namespace {

input read(const input_options& options) {
    cia::network_file file = cia::read_network(options.file, options.reading);
    std::vector<std::string> description{file.description};
    for (const std::string& note : file.notes)
        description.push_back("note: " + note);
    std::optional<cia::partition_file> partition;
    if (!options.partition.empty()) {
        partition = cia::read_partition(options.partition, file.labels);
        description.push_back(partition->description);
    }
    for (const std::string& line : description)
        std::cerr << line << '\n';

    fingerprint identity;
    for (const std::string& label : file.labels)
        identity.add(label);
    file.for_each_link([&](std::size_t source, std::size_t target, double weight) {
        for (const double value :
             {static_cast<double>(source), static_cast<double>(target), weight})
            identity.add(value);
    });
    for (const cia::hyperedge& edge : file.hyperedges)
        for (const std::size_t node : edge)
            identity.add(static_cast<double>(node) + (node == edge.back() ? 0.5 : 0));

    const auto start = std::chrono::steady_clock::now();
    const cia::network network =
        partition ? cia::make_network(file, partition->communities, options.planning)
                  : cia::make_network(file, options.planning);
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    std::optional<cia::hypergraph> hyperedges;
    if (options.reading.format == cia::file_format::hyperedges)
        hyperedges.emplace(network.size(), std::move(file.hyperedges));
    return {network,
            std::move(file.labels),
            options.file == "-" ? "standard input"
                                : std::filesystem::path(options.file).filename().string(),
            std::move(description),
            identity.digest(),
            std::move(hyperedges),
            file.pairs,
            file.directed,
            seconds.count()};
}

void grow(input& loaded, std::size_t nodes, std::uint64_t seed) {
    if (loaded.hyperedges || !loaded.shape.empty())
        refuse("--blow-up grows networks, not hypergraphs or lattices");
    loaded.network = cia::blow_up(loaded.network, nodes, seed).network;
    loaded.labels = numbered_labels(nodes);
    loaded.description.push_back(
        text("grew it to ", nodes, " nodes, labelled from 0, of which the originals come first"));
    std::cerr << loaded.description.back() << '\n';
    loaded.identity += text(" grown to ", nodes, " with ", loaded.network.summary().entries);
    loaded.pairs.reset();
}

} // namespace

input load_input(const input_options& options) {
    input loaded = options.file.empty() ? generate(options) : read(options);
    if (options.blow_up)
        grow(loaded, *options.blow_up, options.seed);
    if (!options.save_partition.empty())
        cia::write_partition(options.save_partition, loaded.network.communities(), loaded.labels);
    return loaded;
}

void make_folder(const std::string& path) {
    std::error_code error;
    std::filesystem::create_directories(path, error);
    if (error)
        refuse("cannot create the folder ", path, ": ", error.message());
}

} // namespace cia_sim
