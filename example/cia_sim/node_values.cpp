#include "node_values.hpp"

#include <cia_odeint/io/node_table.hpp>

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>

#include <cmath>
#include <cstdint>
#include <iostream>
#include <random>

namespace cia_sim {
namespace {

/// Each column has a stream of its own, so giving one in a table leaves the others as they were.
/// Boost's distributions, unlike the standard ones, are the same on every platform.
std::vector<double> draw(const column& quantity, std::size_t nodes, std::uint64_t seed,
                         std::size_t stream) {
    std::seed_seq seeds{seed & 0xffffffffU, seed >> 32U, std::uint64_t{stream}};
    std::mt19937_64 engine(seeds);
    std::vector<double> values(nodes);
    for (double& value : values) {
        value = quantity.drawn == column::law::normal
                    ? boost::random::normal_distribution<double>()(engine)
                    : boost::random::uniform_real_distribution<double>(-1, 1)(engine);
        value = quantity.centre +
                quantity.spread *
                    (quantity.drawn == column::law::sign ? std::copysign(1.0, value) : value);
    }
    return values;
}

void override_with(const std::vector<double>& given, const std::string& name,
                   std::vector<double>& values) {
    std::size_t missing = 0;
    for (std::size_t node = 0; node < values.size(); ++node)
        if (std::isnan(given[node]))
            ++missing;
        else
            values[node] = given[node];
    if (missing > 0)
        std::cerr << "note: " << name << " is drawn from the seed for the " << missing
                  << " nodes that have none\n";
}

} // namespace

node_values load_node_values(const model& chosen, const settings& values, const input& loaded,
                             const run_options& options) {
    const std::size_t nodes = loaded.network.size();
    node_values result{chosen.state_columns(values), {}, {}};
    const std::size_t dimension = result.columns.size();
    std::vector<column> all = result.columns;
    if (chosen.has_omega())
        all.push_back({"omega", column::law::normal, 0, 0.1});

    cia::node_table table;
    if (!options.nodes.empty()) {
        std::vector<std::string> names;
        std::string listed;
        for (const column& quantity : all) {
            names.push_back(quantity.name);
            listed += " " + quantity.name;
        }
        table = cia::read_node_table(options.nodes, loaded.labels, names);
        if (table.columns.empty())
            refuse(options.nodes, " has none of the columns of ", chosen.name, ":", listed);
        for (const std::string& note : table.notes)
            std::cerr << "note: " << note << "; the model's columns are" << listed << '\n';
    }
    result.initial.resize(nodes * dimension);
    for (std::size_t c = 0; c < all.size(); ++c) {
        std::vector<double> drawn = draw(all[c], nodes, options.input.seed, c);
        if (const auto given = table.columns.find(all[c].name); given != table.columns.end())
            override_with(given->second, all[c].name, drawn);
        for (std::size_t node = 0; c < dimension && node < nodes; ++node)
            result.initial[node * dimension + c] = drawn[node];
        if (c == dimension)
            result.omega = std::move(drawn);
    }
    return result;
}

} // namespace cia_sim
