#include "experiment.hpp"
#include "words.hpp"

#include <cia_odeint/io/csv.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace cia_sim {

namespace {

cia::swept_parameter parse_sweep(const std::string& given) {
    constexpr const char* form = "--sweep NAME=FROM:TO:COUNT";
    constexpr std::size_t most = cia::study::most_runs / 2;
    const auto [name, range] = name_and_value(given, form);
    const std::vector<std::string> parts = split(range, ':');
    if (parts.size() != 3)
        refuse("expected ", form, ", but got \"", given, "\"");
    const double from = to_number(parts[0], "a sweep's start");
    const double to = to_number(parts[1], "a sweep's end");
    const int count = to_integer(to_number(parts[2], "a sweep's count"), "a sweep's count");
    if (count < 1 || static_cast<std::size_t>(count) > most)
        refuse("a sweep has from 1 to ", most, " values, but this one has ", count);
    if (name == "seed")
        refuse("to repeat each run with further seeds, pass --seeds COUNT");
    return {name, cia::evenly_spaced(from, to, static_cast<std::size_t>(count))};
}

cia::study study_of(const run_options& options) {
    cia::study plan{{}, options.continued, options.seeds, options.input.seed};
    for (const std::string& given : options.sweeps) {
        plan.parameters.push_back(parse_sweep(given));
        if (plan.parameters.back().name == "n" && options.model == "cucker-smale")
            refuse("a sweep cannot change the dimension n");
    }
    if (plan.parameters.empty() && plan.continued != cia::continuation::none)
        refuse("--continue and --hysteresis need a --sweep");
    plan.check();
    if ((plan.runs() > 1 || !plan.parameters.empty()) && !options.trajectory.empty())
        refuse("a sweep, or a run with several seeds, cannot write a --trajectory");
    return plan;
}

/// The observables' names with the communities' numbers, as checkpoints have them.
std::string keys_of(const std::vector<cia::observable>& observables) {
    std::vector<std::string> keys;
    for (const cia::observable& one : observables) {
        std::string key = one.community == cia::no_community
                              ? one.quantity
                              : text(one.quantity, "_community_", one.community);
        while (std::count(keys.begin(), keys.end(), key) > 0)
            key += "_";
        keys.push_back(key);
    }
    return joined(keys, " ") + " ";
}

} // namespace

experiment::experiment(const run_options& given, const cia::any_model& chosen)
    : options(given), plan(study_of(given)), loaded(checked_input(chosen)),
      model(with_node_table(chosen, loaded, given)), make(maker()), first(make(plan.point(0))),
      method(cia::choose_stepper(given.stepping, needs())) {}

cia::any_model experiment::at_run(cia::any_model chosen, std::size_t run) const {
    for (std::size_t k = 0; k < plan.parameters.size(); ++k)
        chosen.set(plan.parameters[k].name, plan.point(run).values[k]);
    return chosen;
}

/// Those that the settings show, anywhere in the study.
cia::stepper_needs experiment::set_needs(const cia::any_model& chosen) const {
    cia::stepper_needs known = at_run(chosen, 0).needs();
    for (const std::size_t run : plan.corners())
        known.has_noise = at_run(chosen, run).needs().has_noise || known.has_noise;
    return known;
}

cia::stepper_needs experiment::needs() const {
    cia::stepper_needs known = set_needs(model).add(first);
    for (const std::size_t run : plan.corners())
        if (run > 0 && !known.has_noise && model.text() != nullptr &&
            model.text()->mentions_noise())
            known.add(make(plan.point(run)));
    return known;
}

/// A mistake in the options should not wait until a large network is read.
input experiment::checked_input(const cia::any_model& chosen) const {
    const cia::run_settings& stepping = options.stepping;
    const cia::stepper_kind& likely = cia::choose_stepper(stepping, set_needs(chosen));
    const double fewest = stepping.max_step ? stepping.t_end / *stepping.max_step : 200;
    const double steps =
        std::max(stepping.t_end / stepping.dt.value_or(0.1), likely.is_adaptive ? fewest : 0);
    const bool needs_lengths = chosen.text() != nullptr && chosen.text()->reads_lengths();
    if (!needs_lengths && !options.lengths.empty())
        refuse(chosen.name(), " has no delay that reads length, so --lengths would do nothing");
    input result =
        load_input(options.input, static_cast<double>(plan.runs()) * steps * likely.evaluations,
                   options.nodes);
    if (result.hyperedges && (chosen.text() != nullptr || chosen.name() != "kuramoto-higher-order"))
        result.tell("note: " + chosen.name() +
                    " runs on the pairwise projection, which links every two nodes that share a "
                    "hyperedge; kuramoto-higher-order takes the hyperedges themselves");
    if (needs_lengths && options.lengths.empty() && !result.lengths)
        refuse(chosen.name(), " reads the links' length; give them by --lengths FILE");
    if (needs_lengths)
        load_lengths(result, options);
    else
        result.lengths = nullptr;
    return result;
}

cia::system_maker experiment::maker() const {
    for (const cia::swept_parameter& one : plan.parameters)
        if (model.columns().count(one.name) > 0)
            refuse(one.name, " cannot be swept, since ", options.nodes, " gives it for each node");
    cia::model_options context;
    context.coupling_tolerance = options.coupling_tolerance;
    context.lengths = loaded.lengths;
    context.hyperedges = loaded.hyperedges;
    context.is_directed = loaded.directed;
    context.observes_communities = true;
    context.community_names = loaded.community_names;
    context.delays_as_in_1_1 = options.delays_as_in_1_1;
    return cia::systems_of(model, loaded.network, plan, std::move(context));
}

std::vector<std::string> experiment::observed() const {
    std::vector<std::string> names;
    names.reserve(first.observables.size());
    for (const cia::observable& one : first.observables)
        names.push_back(one.name);
    return names;
}

std::vector<std::string> experiment::drawn() const {
    const cia::any_model begun = model_at(0);
    std::vector<std::string> names = begun.drawn();
    if (needs().has_noise ||
        (first.map && to_number(text_of(*begun.setting("noise")), "noise") != 0))
        names.emplace_back("the noise");
    return names;
}

std::string experiment::hint() const {
    const cia::model_value* rule = model.setting("normalisation");
    if (model.text() != nullptr || rule == nullptr || text_of(*rule) != "node-count" ||
        !loaded.pairs)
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

std::string experiment::study_identity() const {
    if (!is_study())
        return "";
    return text(joined(options.sweeps, " "), options.sweeps.empty() ? "" : " ",
                "to t = ", cia::csv_number(options.stepping.t_end),
                plan.seeds > 1 ? text(" with ", plan.seeds, " seeds") : "",
                plan.continued == cia::continuation::none    ? ""
                : plan.continued == cia::continuation::there ? ", continued"
                                                             : ", there and back");
}

std::map<std::string, std::string> experiment::identity() const {
    const cia::any_model begun = model_at(0);
    const cia::run_settings& stepping = options.stepping;
    fingerprint frequencies;
    if (model.text() == nullptr && model.column_names().back() == "omega")
        for (const double omega : begun.values_of("omega", loaded.network, options.input.seed))
            frequencies.add(omega);
    std::map<std::string, std::string> texts{
        {"model", model.name()},
        {"network", loaded.identity},
        {"omega", frequencies.digest()},
        {"--stepper", method.name + (stepping.rounds_delays ? " with rounded delays" : "")},
        {"--dt", cia::csv_number(stepping.dt.value_or(0.1))},
        {"--tol", cia::csv_number(stepping.tolerance)},
        {"--coupling-tol", cia::csv_number(options.coupling_tolerance)},
        {"--seed", text(options.input.seed)},
        {"--trajectory", options.trajectory},
        {"set of communities", keys_of(first.observables)},
        {"--sweep", study_identity()}};
    if (stepping.absolute_tolerance)
        texts["--abs-tol"] = cia::csv_number(*stepping.absolute_tolerance);
    if (!options.correlate.empty())
        texts["set of communities"] += "and correlations of " + options.correlate;
    if (model.text() != nullptr) {
        fingerprint content;
        content.add(model.equations());
        for (const auto& [name, values] : model.columns()) {
            content.add(name);
            for (const double value : values)
                content.add(value);
        }
        texts["model file or table of nodes"] = content.digest();
    }
    for (const auto& [name, value] : begun.settings())
        texts["value of " + name] = text_of(value);
    return texts;
}

} // namespace cia_sim
