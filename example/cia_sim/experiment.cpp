#include "experiment.hpp"
#include "text_models.hpp"

#include <cia_odeint/io/csv.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace cia_sim {

experiment::experiment(const run_options& given)
    : options(given), chosen(find_model(given.model)), plan(given), loaded(checked_input()),
      table(read_node_columns(chosen, settings_at(0), loaded, given)), first(set_up(0)),
      method(stepper_for(has_noise(), first.system.has_resets())),
      observed(chosen, loaded, first.nodes.columns,
               first.system.hamiltonian && plan.sweeps.empty()) {}

settings experiment::settings_at(std::size_t run) const {
    std::vector<named<std::string>> given;
    for (const std::string& assignment : options.settings) {
        const auto [name, value] = name_and_value(assignment, "--set NAME=VALUE");
        given.push_back({name, value});
    }
    for (std::size_t k = 0; k < plan.sweeps.size(); ++k)
        given.push_back({plan.sweeps[k].name, cia::csv_number(plan.point(run).values[k])});
    return settings_of(chosen, given);
}

run_setup experiment::set_up(std::size_t run) const {
    for (const sweep& one : plan.sweeps)
        if (table.count(one.name) > 0)
            refuse(one.name, " cannot be swept, since ", options.nodes, " gives it for each node");
    run_options own = options;
    own.input.seed = plan.point(run).seed;
    settings values = settings_at(run);
    node_values nodes =
        draw_node_values(chosen, values, table, loaded.network.size(), own.input.seed);
    equations system = chosen.build({chosen, loaded, values, nodes, own});
    return {std::move(own), std::move(values), std::move(nodes), std::move(system)};
}

bool experiment::has_set_noise() const {
    for (const std::size_t run : plan.corners())
        if (chosen.noise(settings_at(run)).back() > 0)
            return true;
    return false;
}

bool experiment::has_noise() const {
    if (has_set_noise() || first.system.has_own_noise())
        return true;
    for (const std::size_t run : plan.corners())
        if (run > 0 && chosen.text && chosen.text->mentions_noise() &&
            set_up(run).system.has_own_noise())
            return true;
    return false;
}

const stepper_choice& experiment::stepper_for(bool with_noise, bool with_resets) const {
    return choose_stepper(options.stepper, chosen.kind == state_kind::spins, with_noise,
                          with_resets, options.rounds_delays);
}

/// A mistake in the options should not wait until a large network is read.
input experiment::checked_input() const {
    const stepper_choice& likely = stepper_for(has_set_noise(), false);
    // An adaptive stepper stops at each sample, of which there are 200 by default.
    const double samples = options.every ? options.t_end / *options.every : 200;
    const double steps = std::max(options.t_end / options.dt, likely.adaptive ? samples : 0);
    const bool needs_lengths = chosen.text && chosen.text->reads_lengths();
    if (!needs_lengths && !options.lengths.empty())
        refuse(chosen.name, " has no delay that reads length, so --lengths would do nothing");
    input result =
        load_input(options.input, static_cast<double>(plan.runs()) * steps * likely.evaluations,
                   options.nodes);
    if (result.hyperedges && (chosen.text || chosen.name != "kuramoto-higher-order"))
        result.tell("note: " + chosen.name +
                    " runs on the pairwise projection, which links every two nodes that share a "
                    "hyperedge; kuramoto-higher-order takes the hyperedges themselves");
    if (needs_lengths && options.lengths.empty() && !result.lengths)
        refuse(chosen.name, " reads the links' length; give them by --lengths FILE");
    if (needs_lengths)
        load_lengths(result, options);
    else
        result.lengths = nullptr;
    return result;
}

bool experiment::is_phase(std::size_t component) const {
    return chosen.text ? chosen.text->states()[component].is_phase
                       : first.nodes.columns[component].name == "theta";
}

std::optional<signals> experiment::traced() const {
    if (options.correlate.empty() && !loaded.lengths)
        return std::nullopt;
    const std::vector<column>& columns = first.nodes.columns;
    const column& wanted = options.correlate.empty()
                               ? columns.front()
                               : choose(columns, options.correlate, "component");
    const auto c = static_cast<std::size_t>(&wanted - columns.data());
    return signals(wanted.name, c, is_phase(c), loaded.network.size());
}

std::optional<lattice_frames> experiment::filmed() const {
    if (loaded.shape.empty())
        return std::nullopt;
    return lattice_frames(loaded.shape, first.nodes.columns[0].name, 0, is_phase(0));
}

std::vector<std::string> experiment::drawn() const {
    std::vector<std::string> names = drawn_names(chosen, first.values, table);
    if (has_noise() || (first.system.map && first.values.number("noise") != 0))
        names.emplace_back("the noise");
    return names;
}

std::string experiment::hint() const {
    if (chosen.text || !first.values.has("normalisation") ||
        first.values.word("normalisation") != "node-count" || !loaded.pairs)
        return "";
    const auto nodes = static_cast<double>(loaded.network.size());
    const double degree = 2 * static_cast<double>(*loaded.pairs) / nodes;
    return degree > nodes / 20 || degree == 0
               ? ""
               : text("hint: the sum is divided by N = ", nodes, ", but a node has about ",
                      std::round(10 * degree) / 10,
                      " links, so the coupling is weak; see --set normalisation=in-strength or "
                      "none");
}

std::map<std::string, std::string> experiment::identity() const {
    fingerprint frequencies;
    for (const double omega : first.nodes.omega)
        frequencies.add(omega);
    fingerprint content;
    content.add(chosen.equation);
    for (const auto& [name, values] : first.nodes.given) {
        content.add(name);
        for (const double value : values)
            content.add(value);
    }
    std::string keys;
    for (const std::string& name : observed.keys())
        keys += name + " ";
    std::map<std::string, std::string> texts{
        {"model", chosen.name},
        {"network", loaded.identity},
        {"omega", frequencies.digest()},
        {"--stepper", method.name},
        {"--dt", cia::csv_number(options.dt)},
        {"--tol", cia::csv_number(options.tolerance)},
        {"--coupling-tol", cia::csv_number(options.coupling_tolerance)},
        {"--seed", text(options.input.seed)},
        {"--trajectory", options.trajectory},
        {"set of communities", keys},
        {"--sweep", plan.identity()}};
    if (options.rounds_delays)
        texts["--stepper"] += " with rounded delays";
    if (!options.correlate.empty())
        texts["set of communities"] += "and correlations of " + options.correlate;
    if (chosen.text)
        texts["model file or table of nodes"] = content.digest();
    for (const auto& [name, value] : first.values.all())
        texts["value of " + name] = value;
    return texts;
}

} // namespace cia_sim
