#include "results.hpp"
#include "study_results.hpp"

#include <cia_odeint/version.hpp>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace cia_sim {

namespace {

/// Those of the last run that may differ from node to node.
cia::any_model::column_map node_parameters(const experiment& shared) {
    const std::size_t last = shared.plan.runs() - 1;
    const cia::any_model model = shared.model_at(last);
    const std::vector<std::string> names = model.column_names();
    cia::any_model::column_map columns;
    for (std::size_t k = model.states().size(); k < names.size(); ++k) {
        std::vector<double> values =
            model.values_of(names[k], shared.loaded.network, shared.plan.point(last).seed);
        if (model.text() == nullptr || model.columns().count(names[k]) > 0 ||
            std::adjacent_find(values.begin(), values.end(), std::not_equal_to<>()) != values.end())
            columns[names[k]] = std::move(values);
    }
    return columns;
}

void write_node_table(const experiment& shared, const state& x, const std::filesystem::path& path) {
    const cia::any_model::column_map parameters = node_parameters(shared);
    const std::vector<std::size_t> communities = shared.loaded.network.communities().labels();
    std::string line = state_header(shared.first.components);
    line.back() = ',';
    for (const auto& [name, values] : parameters)
        line += name + ",";
    cia::output_file file(path);
    file.write(line +
               (line.find(",community,") == std::string::npos ? "community\n" : "cluster\n"));
    for (std::size_t node = 0; node < communities.size(); ++node) {
        line = cia::csv_text(shared.loaded.labels[node]);
        for (std::size_t c = 0; c < x.dimension(); ++c)
            (line += ',') += cia::csv_number(x(node, c));
        for (const auto& [name, values] : parameters)
            (line += ',') += cia::csv_number(values[node]);
        (line += ',') += communities[node] == cia::no_community
                             ? "-1"
                             : cia::csv_text(shared.loaded.community_name(communities[node]));
        file.write(line += '\n');
    }
    file.commit();
}

void add_heading(const experiment& shared, const cia::run_result& last, const std::string& sums,
                 cia::html_report& page) {
    const run_options& options = shared.options;
    const cia::any_model model = shared.model_at(shared.plan.runs() - 1);
    if (model.text() != nullptr) {
        page.add_listing(model.equations());
    } else {
        page.add_equation(model.equations());
        if (model.setting("normalisation") != nullptr)
            page.add_note("\u27e8h\u27e9 is the normalised sum of h over a node's links, from each "
                          "sender l to the receiver m.");
    }
    page.add_listing(sums);
    std::string parameters;
    for (const auto& [name, value] : model.settings())
        parameters += text_of(value).empty() ? "" : text(name, " = ", text_of(value), "; ");
    page.add_note(text(parameters, last.steps, " steps of ", last.stepper, " to t = ", last.t,
                       shared.is_study() ? " in the last run" : ""));
    const std::vector<std::string> drawn = shared.drawn();
    page.add_note(
        text("seed ", options.input.seed,
             options.seeds > 1 ? text(" to ", options.input.seed + options.seeds - 1) : "",
             drawn.empty() ? "" : ", for " + joined(drawn), "; ",
             shared.method.is_adaptive ? text("tolerance ", options.stepping.tolerance)
                                       : text("step ", last.dt),
             "; tolerance of the coupling ", options.coupling_tolerance,
             "; cia_sim " CIA_ODEINT_VERSION));
    for (const std::string& line : shared.loaded.description)
        page.add_note(line);
    if (const std::string hint = shared.hint(); !hint.empty())
        page.add_note(hint);
}

} // namespace

std::vector<std::string> result_names(const experiment& shared, const recorder& recorded) {
    std::vector<std::string> names{"final.csv",   "final_nodes.csv", "observables.csv",
                                   "report.html", "checkpoint.bin",  "run_record.json"};
    if (shared.is_study())
        names.emplace_back("sweep.csv");
    if (shared.plan.seeds > 1)
        names.emplace_back("runs.csv");
    if (recorded.traced)
        names.emplace_back("correlations.csv");
    if (!shared.options.trajectory.empty())
        names.push_back("trajectory." + shared.options.trajectory);
    return names;
}

void require_room(const experiment& shared, double every, const output_folder& folder) {
    const run_options& options = shared.options;
    if (options.trajectory.empty())
        return;
    const double step = options.stepping.dt.value_or(shared.first.map ? 0.1 : 0);
    const double gap = shared.method.is_adaptive ? every : std::max(every, step);
    const auto columns = static_cast<double>(shared.first.components.size());
    // As text, a number takes about 19 bytes, a spin 3, and a time at least 2.
    const double number = options.trajectory == "npy" ? 8 : shared.first.map ? 3 : 19;
    double sample = 0;
    for (const std::string& label : shared.loaded.labels)
        sample += columns * number +
                  (options.trajectory == "npy" ? 0 : static_cast<double>(label.size()) + 3);
    folder.require_room("trajectory." + options.trajectory,
                        (1 + options.stepping.t_end / gap) * sample);
}

void write_results(const experiment& shared, const cia::sweep_result& result,
                   const recorder& recorded, const std::string& sums, const output_folder& folder) {
    const input& loaded = shared.loaded;
    const cia::run_result& last = result.last.value();
    cia::output_file states(folder / "final.csv");
    states.write(state_header(shared.first.components));
    write_state_rows(states, "", loaded.labels, last.x);
    states.commit();
    write_node_table(shared, last.x, folder / "final_nodes.csv");
    std::vector<std::string> names = last.names;
    names.insert(names.begin(), "t");
    write_numbers(folder / "observables.csv", names, last.samples);

    cia::html_report page(shared.model.name() + " on " + loaded.name, loaded.network,
                          loaded.labels);
    if (!loaded.community_names.empty())
        page.name_communities(loaded.community_names);
    add_heading(shared, last, sums, page);
    for (const std::string& line : result.notes)
        page.add_note(line);
    const plots drawing(shared, page);
    if (shared.is_study()) {
        write_study_tables(shared, result.progress, folder);
        draw_study(shared, result.progress, page);
    } else {
        drawing.draw_curves(last.samples, "time", "");
    }
    if (recorded.traced)
        recorded.traced->report(recorded.traces, last.times(), loaded.labels,
                                folder / "correlations.csv", page);
    const std::string point = ", for " + shared.plan.describe(shared.plan.runs() - 1);
    if (recorded.filmed)
        recorded.filmed->draw(recorded.frames, last.x, last.t, page);
    else
        drawing.draw_state(last.x, text("at t = ", last.t, shared.is_study() ? point : ""));
    write_sealed_report(folder / "report.html", page);
}

} // namespace cia_sim
