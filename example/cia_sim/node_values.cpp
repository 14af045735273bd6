#include "node_values.hpp"

#include <cia_odeint/io/node_table.hpp>

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_real_distribution.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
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

/// A built-in model's, and then omega.
std::vector<column> drawn_columns(const model& chosen, const settings& values) {
    std::vector<column> all = chosen.state_columns(values);
    if (chosen.has_omega())
        all.push_back({"omega", column::law::normal, 0, 0.1});
    return all;
}

/// A run's final.csv has the states alone. What --set or --sweep names stays theirs.
void add_parameters_beside(const std::vector<std::string>& names, const input& loaded,
                           const run_options& options, node_columns& table) {
    const std::filesystem::path beside =
        std::filesystem::path(options.nodes).replace_filename("final_nodes.csv");
    if (std::filesystem::path(options.nodes).filename() != "final.csv" ||
        !std::filesystem::is_regular_file(beside))
        return;
    cia::node_table earlier;
    try {
        earlier = cia::read_node_table(beside, loaded.labels, names);
    } catch (const cia::read_error& error) {
        std::cerr << "note: the parameters of that run are not taken: " << error.what() << '\n';
    }
    for (const auto* assignments : {&options.settings, &options.sweeps})
        for (const std::string& assignment : *assignments)
            earlier.columns.erase(assignment.substr(0, assignment.find('=')));
    for (auto& [name, values] : earlier.columns)
        if (table.try_emplace(name, std::move(values)).second)
            std::cerr << "note: " << name << " is that of the earlier run, from " << beside.string()
                      << '\n';
}

} // namespace

settings settings_of(const model& chosen, const std::vector<named<std::string>>& given) {
    settings values(chosen.defaults);
    for (const auto& [name, value] : given) // A parameter may decide which columns there are.
        if (values.has(name))
            values.set(name, value);
    std::vector<std::string> columns;
    for (const column& quantity : drawn_columns(chosen, values))
        columns.push_back(quantity.name);
    values.allow(columns);
    for (const auto& [name, value] : given)
        values.set(name, value);
    if (!chosen.text)
        for (const std::string& name : columns)
            if (values.has(name))
                values.number(name); // It refuses anything else.
    return values;
}

std::vector<double> filled(const std::vector<double>& given, std::vector<double> values) {
    for (std::size_t node = 0; node < values.size(); ++node)
        values[node] = std::isnan(given[node]) ? values[node] : given[node];
    return values;
}

node_columns read_node_columns(const model& chosen, const settings& values, const input& loaded,
                               const run_options& options) {
    if (options.nodes.empty())
        return {};
    std::vector<std::string> names;
    for (const column& quantity : drawn_columns(chosen, values))
        names.push_back(quantity.name);
    for (const cia::model_quantity& one :
         chosen.text ? chosen.text->parameters() : std::vector<cia::model_quantity>())
        names.push_back(one.name);
    std::string listed;
    for (const std::string& name : names)
        listed += " " + name;
    cia::node_table table = cia::read_node_table(options.nodes, loaded.labels, names);
    if (table.columns.empty())
        fail(options.nodes, " has none of the columns of ", chosen.name, ":", listed);
    for (const std::string& note : table.notes)
        std::cerr << "note: " << note << "; the model's columns are" << listed << '\n';
    for (const auto& [name, given] : table.columns)
        if (const auto missing = std::count_if(given.begin(), given.end(),
                                               [](double value) { return std::isnan(value); });
            missing > 0)
            std::cerr << "note: " << name
                      << (chosen.text        ? " keeps the model's value"
                          : values.has(name) ? " keeps the value of --set"
                                             : " is drawn from the seed")
                      << " for the " << missing << " nodes that have none\n";
    add_parameters_beside(names, loaded, options, table.columns);
    return std::move(table.columns);
}

node_values draw_node_values(const model& chosen, const settings& values, const node_columns& table,
                             std::size_t nodes, std::uint64_t seed) {
    node_values result{chosen.state_columns(values), {}, {}, chosen.text ? table : node_columns()};
    const std::size_t dimension = result.columns.size();
    const std::vector<column> all =
        chosen.text ? std::vector<column>() : drawn_columns(chosen, values);
    result.initial.resize(chosen.text ? 0 : nodes * dimension);
    for (std::size_t c = 0; c < all.size(); ++c) {
        std::vector<double> drawn = values.has(all[c].name)
                                        ? std::vector<double>(nodes, values.number(all[c].name))
                                        : draw(all[c], nodes, seed, c);
        if (const auto given = table.find(all[c].name); given != table.end())
            drawn = filled(given->second, std::move(drawn));
        for (std::size_t node = 0; c < dimension && node < nodes; ++node)
            result.initial[node * dimension + c] = drawn[node];
        if (c == dimension)
            result.omega = std::move(drawn);
    }
    return result;
}

std::vector<std::string> drawn_names(const model& chosen, const settings& values,
                                     const node_columns& table) {
    std::vector<std::string> names;
    const auto add = [&](const std::string& name) {
        const auto given = table.find(name);
        if (given == table.end() || std::any_of(given->second.begin(), given->second.end(),
                                                [](double value) { return std::isnan(value); }))
            names.push_back(name);
    };
    for (const column& quantity :
         chosen.text ? std::vector<column>() : drawn_columns(chosen, values))
        if (!values.has(quantity.name))
            add(quantity.name);
    for (const auto& [name, value] : values.all())
        for (const char* law : {"uniform", "normal", "lorentzian"})
            if (const std::size_t at = value.find(law); chosen.text && at != std::string::npos &&
                                                        value.find('(', at) != std::string::npos) {
                add(name);
                break;
            }
    return names;
}

} // namespace cia_sim
