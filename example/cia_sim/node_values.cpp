#include "node_values.hpp"

#include <cia_odeint/io/node_table.hpp>

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>

#include <algorithm>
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

cia::node_table read_columns(const model& chosen, const std::vector<std::string>& names,
                             const input& loaded, const run_options& options) {
    if (options.nodes.empty())
        return {};
    std::string listed;
    for (const std::string& name : names)
        listed += " " + name;
    cia::node_table table = cia::read_node_table(options.nodes, loaded.labels, names);
    if (table.columns.empty())
        refuse(options.nodes, " has none of the columns of ", chosen.name, ":", listed);
    for (const std::string& note : table.notes)
        std::cerr << "note: " << note << "; the model's columns are" << listed << '\n';
    for (const auto& [name, given] : table.columns)
        if (const auto missing = std::count_if(given.begin(), given.end(),
                                               [](double value) { return std::isnan(value); });
            missing > 0)
            std::cerr << "note: " << name
                      << (chosen.text ? " keeps the model's value" : " is drawn from the seed")
                      << " for the " << missing << " nodes that have none\n";
    return table;
}

} // namespace

std::vector<double> filled(const std::vector<double>& given, std::vector<double> values) {
    for (std::size_t node = 0; node < values.size(); ++node)
        values[node] = std::isnan(given[node]) ? values[node] : given[node];
    return values;
}

node_values load_node_values(const model& chosen, const settings& values, const input& loaded,
                             const run_options& options) {
    const std::size_t nodes = loaded.network.size();
    node_values result{chosen.state_columns(values), {}, {}, {}};
    const std::size_t dimension = result.columns.size();
    std::vector<column> all = result.columns;
    if (chosen.has_omega())
        all.push_back({"omega", column::law::normal, 0, 0.1});
    std::vector<std::string> names;
    names.reserve(all.size());
    for (const column& quantity : all)
        names.push_back(quantity.name);
    if (chosen.text) {
        for (const cia::model_quantity& one : chosen.text->parameters())
            names.push_back(one.name);
        result.given = read_columns(chosen, names, loaded, options).columns;
        return result;
    }

    const cia::node_table table = read_columns(chosen, names, loaded, options);
    result.initial.resize(nodes * dimension);
    for (std::size_t c = 0; c < all.size(); ++c) {
        std::vector<double> drawn = draw(all[c], nodes, options.input.seed, c);
        if (const auto given = table.columns.find(all[c].name); given != table.columns.end())
            drawn = filled(given->second, std::move(drawn));
        for (std::size_t node = 0; c < dimension && node < nodes; ++node)
            result.initial[node * dimension + c] = drawn[node];
        if (c == dimension)
            result.omega = std::move(drawn);
    }
    return result;
}

} // namespace cia_sim
