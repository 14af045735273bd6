#include "input.hpp"

#include <cia_odeint/io/node_table.hpp>
#include <cia_odeint/io/partition_file.hpp>
#include <cia_odeint/io/read_network.hpp>
#include <cia_odeint/network/blow_up.hpp>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <utility>

namespace cia_sim {
namespace {

/// Whether a table of the user's names the nodes by these labels.
bool are_used(const std::vector<std::string>& labels, const std::string& node_table,
              const std::string& partition) {
    try {
        if (std::filesystem::is_regular_file(node_table))
            return cia::read_node_table(node_table, labels, {}).columns.empty();
        return std::filesystem::is_regular_file(partition) &&
               !cia::read_partition(partition, labels).names.empty();
    } catch (const cia::read_error&) {
        return false;
    }
}

/// A small network is planned in a few milliseconds, and then alike for runs of any length. On a
/// large one, seeking the communities takes as long as some thousands of evaluations.
cia::network_options planning_for(const cia::network_file& file, const input_options& options,
                                  double evaluations) {
    const std::size_t work = 2 * file.pairs + 8 * file.labels.size();
    cia::network_options planning = options.planning;
    if (!options.has_evaluations && (work > 30000 || std::isinf(evaluations)))
        planning.expected_evaluations = evaluations;
    planning.seeks_communities = options.seeks_communities.value_or(
        work < 500000 || planning.expected_evaluations > 20000 || options.blow_up ||
        !options.partition.empty() || !options.save_partition.empty());
    return planning;
}

input read(const input_options& options, double evaluations, const std::string& node_table) {
    cia::network_file file = cia::read_network(options.file, options.reading);
    std::vector<std::string> description{file.description};
    for (const std::string& note : file.notes)
        description.push_back("note: " + note);
    const bool has_names =
        !file.names.empty() && !are_used(file.labels, node_table, options.partition);
    std::vector<std::string>& labels = has_names ? file.names : file.labels;
    std::optional<cia::partition_file> partition;
    if (!options.partition.empty()) {
        partition = cia::read_partition(options.partition, labels);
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

    const cia::network_options planning = planning_for(file, options, evaluations);
    const auto start = std::chrono::steady_clock::now();
    const cia::network network = partition
                                     ? cia::make_network(file, partition->communities, planning)
                                     : cia::make_network(file, planning);
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    if (!planning.seeks_communities && network.communities().community_count() == 0)
        std::cerr << description.emplace_back("note: no communities were sought, since that would "
                                              "take longer than the run; --effort 1 seeks them")
                  << '\n';
    std::optional<cia::hypergraph> hyperedges;
    if (options.reading.format == cia::file_format::hyperedges)
        hyperedges.emplace(network.size(), std::move(file.hyperedges));
    return {network,
            std::move(labels),
            options.file == "-" ? "standard input"
                                : std::filesystem::path(options.file).filename().string(),
            std::move(description),
            identity.digest(),
            std::move(hyperedges),
            file.pairs,
            file.directed,
            seconds.count(),
            file.lengths,
            {},
            has_names ? std::move(file.labels) : std::vector<std::string>(),
            partition && partition->names.size() == network.communities().community_count()
                ? partition->names
                : std::vector<std::string>(),
            planning};
}

void grow(input& loaded, std::size_t nodes, std::uint64_t seed) {
    if (loaded.hyperedges || !loaded.shape.empty())
        refuse("--blow-up grows networks, not hypergraphs or lattices");
    loaded.network = cia::blow_up(loaded.network, nodes, seed).network;
    loaded.labels = numbered_labels(nodes);
    loaded.tell(
        text("grew it to ", nodes, " nodes, labelled from 0, of which the originals come first"));
    loaded.identity += text(" grown to ", nodes, " with ", loaded.network.summary().entries);
    loaded.pairs.reset();
    loaded.lengths = nullptr;
    loaded.ids.clear();
    if (loaded.community_names.size() != loaded.network.communities().community_count())
        loaded.community_names.clear();
}

} // namespace

input load_input(const input_options& options, double evaluations, const std::string& node_table) {
    input loaded =
        options.file.empty() ? generate(options) : read(options, evaluations, node_table);
    if (options.blow_up)
        grow(loaded, *options.blow_up, options.seed);
    return loaded;
}

void input::tell(const std::string& line) {
    std::cerr << description.emplace_back(line) << '\n';
}

} // namespace cia_sim
