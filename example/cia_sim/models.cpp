#include "models.hpp"
#include "words.hpp"

#include <cia_odeint/io/csv.hpp>
#include <cia_odeint/io/node_table.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

namespace cia_sim {

namespace {

/// A run's final.csv has the states alone. What --set or --sweep names stays theirs.
void add_parameters_beside(const std::vector<std::string>& names, const input& loaded,
                           const run_options& options, cia::any_model::column_map& table) {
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

cia::any_model find_model(const std::string& name) {
    std::vector<std::string> valid = cia::any_model::built_in_names();
    if (std::count(valid.begin(), valid.end(), name) > 0)
        return cia::any_model::built_in(name);
    for (const auto& [shipped, content] : shipped_models()) {
        if (shipped == name)
            return {cia::text_model(content, name + ".model"), name};
        valid.push_back(shipped);
    }
    const std::filesystem::path path = name;
    if (path.extension() != ".model" && !std::filesystem::is_regular_file(path) &&
        !path.has_parent_path())
        refuse_name("model", name, valid, ", or a FILE.model");
    return {cia::read_model(path), path.stem().string()};
}

cia::any_model with_settings(cia::any_model model, const run_options& options) {
    for (const bool takes_all : {false, true}) // A parameter may decide which columns there are.
        for (const std::string& assignment : options.settings)
            if (const auto [name, value] = name_and_value(assignment, "--set NAME=VALUE");
                takes_all || model.setting(name) != nullptr)
                model.set(name, value);
    return model;
}

cia::any_model with_node_table(cia::any_model model, const input& loaded,
                               const run_options& options) {
    if (options.nodes.empty())
        return model;
    const std::vector<std::string> names = model.column_names();
    const std::string listed = joined(names, " ");
    cia::node_table table = cia::read_node_table(options.nodes, loaded.labels, names);
    if (table.columns.empty())
        fail(options.nodes, " has none of the columns of ", model.name(), ": ", listed);
    for (const std::string& note : table.notes)
        std::cerr << "note: " << note
                  << (note.rfind("the column ", 0) == 0 ? "; the model's columns are " + listed
                                                        : "")
                  << '\n';
    for (const auto& [name, given] : table.columns)
        if (const auto missing = std::count_if(given.begin(), given.end(),
                                               [](double value) { return std::isnan(value); });
            missing > 0)
            std::cerr << "note: " << name
                      << (model.text() != nullptr          ? " keeps the model's value"
                          : model.setting(name) != nullptr ? " keeps the value of --set"
                                                           : " is drawn from the seed")
                      << " for the " << missing << " nodes that have none\n";
    add_parameters_beside(names, loaded, options, table.columns);
    for (auto& [name, values] : table.columns)
        model.set(name, std::move(values));
    return model;
}

std::string text_of(const cia::model_value& value) {
    const double* number = std::get_if<double>(&value);
    return number != nullptr ? cia::csv_number(*number) : std::get<std::string>(value);
}

std::string model_help() {
    std::string help = "Models, where <h> is the normalised sum of h over a node's links:\n";
    const std::string indent(25, ' ');
    for (const std::string& known : cia::any_model::built_in_names()) {
        const cia::any_model one = cia::any_model::built_in(known);
        help += text("  ", std::left, std::setw(23), known, one.equations(), "\n", indent,
                     "columns: ", joined(one.column_names(), " "), "\n", indent, "--set");
        for (const auto& [name, value] : one.settings())
            help += name == "normalisation" ? "" : text(" ", name, "=", text_of(value));
        help += "\n";
    }
    help += "  All but the last take --set normalisation=node-count, none or in-strength.\n"
            "  --set also gives a column one number for all nodes, as in --set omega=0.\n\n"
            "Model files: FILE.model, or one of these. \"cia_sim show NAME\" prints its text.\n";
    for (const auto& [name, content] : shipped_models())
        help += text("  ", std::left, std::setw(30), name,
                     content.substr(2, content.find_first_of(":,.\n") - 2), "\n");
    return help;
}

std::string stepper_help() {
    std::string help = "Steppers:";
    for (const cia::stepper_kind& one : cia::stepper_kinds())
        help += text("\n  ", std::left, std::setw(23), one.name, one.description);
    return help;
}

int show(const std::string& name) {
    const cia::any_model found = find_model(name);
    std::cout << found.equations() << (found.text() != nullptr ? "" : "\n");
    return 0;
}

} // namespace cia_sim
