#include "results.hpp"
#include "study_results.hpp"
#include "text_models.hpp"

#include <cia_odeint/version.hpp>

#include <algorithm>
#include <functional>

namespace cia_sim {

namespace {

/// The parameters that may differ from node to node.
node_columns node_parameters(const experiment& shared, const run_setup& setup) {
    if (!shared.chosen.text)
        return setup.nodes.omega.empty() ? node_columns()
                                         : node_columns{{"omega", setup.nodes.omega}};
    const cia::text_model model =
        with_values({shared.chosen, shared.loaded, setup.values, setup.nodes, setup.options});
    node_columns columns;
    for (const cia::model_quantity& one : model.parameters()) {
        std::vector<double> values =
            cia::node_values(model, one.name, shared.loaded.network, setup.options.input.seed);
        if (shared.table.count(one.name) > 0 ||
            std::adjacent_find(values.begin(), values.end(), std::not_equal_to<>()) != values.end())
            columns[one.name] = std::move(values);
    }
    return columns;
}

void write_node_table(const experiment& shared, const simulation& last,
                      const std::filesystem::path& path) {
    const node_columns parameters = node_parameters(shared, last.setup);
    const std::vector<std::size_t> communities = shared.loaded.network.communities().labels();
    std::string line = state_header(last.setup.nodes.columns);
    line.back() = ',';
    for (const auto& [name, values] : parameters)
        line += name + ",";
    cia::output_file file(path);
    file.write(line +
               (line.find(",community,") == std::string::npos ? "community\n" : "cluster\n"));
    for (std::size_t node = 0; node < communities.size(); ++node) {
        line = cia::csv_text(shared.loaded.labels[node]);
        for (std::size_t c = 0; c < last.x.dimension(); ++c)
            (line += ',') += cia::csv_number(last.x(node, c));
        for (const auto& [name, values] : parameters)
            (line += ',') += cia::csv_number(values[node]);
        (line += ',') += communities[node] == cia::no_community
                             ? "-1"
                             : cia::csv_text(shared.loaded.community_name(communities[node]));
        file.write(line += '\n');
    }
    file.commit();
}

void add_heading(const experiment& shared, const simulation& last, cia::html_report& page) {
    const run_options& options = shared.options;
    if (shared.chosen.text) {
        page.add_listing(shared.chosen.equation);
    } else {
        page.add_equation(shared.chosen.equation);
        if (last.setup.values.has("normalisation"))
            page.add_note("\u27e8h\u27e9 is the normalised sum of h over a node's links, from each "
                          "sender l to the receiver m.");
    }
    page.add_listing(last.setup.system.system.describe());
    std::string parameters;
    for (const auto& [name, value] : last.setup.values.all())
        parameters += value.empty() ? "" : text(name, " = ", value, "; ");
    page.add_note(text(parameters, last.now.steps, " steps of ", shared.method.name,
                       " to t = ", last.now.t, shared.plan.is_study() ? " in the last run" : ""));
    const std::string drawn = shared.drawn().empty() ? "" : ", for " + joined(shared.drawn());
    page.add_note(text(
        "seed ", options.input.seed,
        options.seeds > 1 ? text(" to ", options.input.seed + options.seeds - 1) : "", drawn, "; ",
        shared.method.adaptive ? text("tolerance ", options.tolerance) : text("step ", options.dt),
        "; tolerance of the coupling ", options.coupling_tolerance,
        "; cia_sim " CIA_ODEINT_VERSION));
    for (const std::string& line : shared.loaded.description)
        page.add_note(line);
    if (const std::string hint = shared.hint(); !hint.empty())
        page.add_note(hint);
}

void draw_last_run(const experiment& shared, const simulation& last, cia::html_report& page) {
    const progress& now = last.now;
    if (const auto traced = shared.traced()) {
        std::vector<double> times;
        for (std::size_t i = 0; i < now.history.size(); i += 1 + shared.observed.names().size())
            times.push_back(now.history[i]);
        traced->draw(now.traces, times, page);
    }
    if (const auto filmed = shared.filmed())
        filmed->draw(now.frames, last.x, now.t, page);
    else
        shared.observed.draw(last.x,
                             text("at t = ", now.t,
                                  shared.plan.is_study()
                                      ? ", for " + shared.plan.describe(shared.plan.runs() - 1)
                                      : ""),
                             page);
}

} // namespace

std::vector<std::string> result_names(const run_options& options, const study& plan) {
    std::vector<std::string> names{"final.csv",   "final_nodes.csv", "observables.csv",
                                   "report.html", "checkpoint.bin",  "run_record.json"};
    if (plan.is_study())
        names.emplace_back("sweep.csv");
    if (plan.seeds > 1)
        names.emplace_back("runs.csv");
    if (!options.trajectory.empty())
        names.push_back("trajectory." + options.trajectory);
    return names;
}

void require_room(const experiment& shared, double every, const output_folder& folder) {
    const run_options& options = shared.options;
    if (options.trajectory.empty())
        return;
    const double gap = shared.method.adaptive ? every : std::max(every, options.dt);
    const auto columns = static_cast<double>(shared.first.nodes.columns.size());
    // As text, a number takes about 19 bytes, a spin 3, and a time at least 2.
    const double number = options.trajectory == "npy" ? 8 : shared.first.system.map ? 3 : 19;
    double sample = 0;
    for (const std::string& label : shared.loaded.labels)
        sample += columns * number +
                  (options.trajectory == "npy" ? 0 : static_cast<double>(label.size()) + 3);
    folder.require_room("trajectory." + options.trajectory, (1 + options.t_end / gap) * sample);
}

void write_results(const experiment& shared, const simulation& last,
                   const std::vector<std::vector<double>>& results, const output_folder& folder) {
    const input& loaded = shared.loaded;
    cia::output_file states(folder / "final.csv");
    states.write(state_header(last.setup.nodes.columns));
    write_state_rows(states, "", loaded.labels, last.x);
    states.commit();
    write_node_table(shared, last, folder / "final_nodes.csv");
    std::vector<std::string> names = shared.observed.names();
    names.insert(names.begin(), "t");
    write_numbers(folder / "observables.csv", names, last.now.history);

    cia::html_report page(shared.chosen.name + " on " + loaded.name, loaded.network, loaded.labels);
    if (!loaded.community_names.empty())
        page.name_communities(loaded.community_names);
    add_heading(shared, last, page);
    if (shared.plan.is_study())
        write_study(shared, results, folder, page);
    else
        shared.observed.plot(last.now.history, "time", "", page);
    draw_last_run(shared, last, page);
    write_sealed_report(folder / "report.html", page);
}

} // namespace cia_sim
