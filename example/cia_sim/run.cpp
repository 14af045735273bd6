#include "simulation.hpp"
#include "text_models.hpp"

#include <boost/numeric/odeint/stepper/euler.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <utility>

namespace cia_sim {
namespace {

struct sweep {
    std::string name;
    std::vector<double> values;
};

std::pair<std::string, std::string> name_and_value(const std::string& assignment,
                                                   const char* form) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
        refuse("expected ", form, ", but got \"", assignment, "\"");
    return {assignment.substr(0, equals), assignment.substr(equals + 1)};
}

sweep parse_sweep(const run_options& options) {
    if (options.sweep.empty())
        return {};
    constexpr const char* form = "--sweep NAME=FROM:TO:COUNT";
    const auto [name, range] = name_and_value(options.sweep, form);
    const std::vector<std::string> parts = split(range, ':');
    if (parts.size() != 3)
        refuse("expected ", form, ", but got \"", options.sweep, "\"");
    const double from = to_number(parts[0], "a sweep's start");
    const double to = to_number(parts[1], "a sweep's end");
    const int count = to_integer(to_number(parts[2], "a sweep's count"), "a sweep's count");
    if (count < 1 || count > 1000000)
        refuse("a sweep has from 1 to 1000000 values, but this one has ", count);
    if (!options.trajectory.empty() || (name == "n" && options.model == "cucker-smale"))
        refuse("a sweep can neither write a --trajectory nor change the dimension n");
    sweep result{name, {}};
    for (int i = 0; i < count; ++i)
        result.values.push_back(from + (to - from) * i / std::max(1, count - 1));
    return result;
}

void check_numbers(const run_options& options) {
    for (const auto& [name, value] : {named<double>{"--dt", options.dt},
                                      {"--tol", options.tolerance},
                                      {"--coupling-tol", options.coupling_tolerance},
                                      {"--every", options.every.value_or(1)}})
        if (!(value > 0 && std::isfinite(value)))
            refuse(name, " must be finite and positive, but is ", value);
    if (!(options.t_end >= 0 && options.t_end / options.dt < 1e15))
        refuse("--t-end must be from 0 to 1e15 steps of --dt, but is ", options.t_end);
    if (!(options.checkpoint_seconds >= 0))
        refuse("--checkpoint-every must not be negative, but is ", options.checkpoint_seconds);
    if (options.every && options.t_end / *options.every > 1e8)
        refuse("--every ", *options.every, " would take more than 1e8 samples");
    const std::vector<std::string> files{options.input.file, options.input.partition, options.nodes,
                                         options.lengths};
    if (std::count(files.begin(), files.end(), "-") > 1)
        refuse("only one file can come from the standard input");
}

/// The largest error of the coupling on a sample of nodes, relative to its largest value there.
/// With delays, it takes the state to have been the same for ever.
void verify(const cia::network_system<double>& system, const state& x, double t, double dt) {
    std::vector<std::size_t> nodes(std::min<std::size_t>(64, system.node_count()));
    for (std::size_t i = 0; i < nodes.size(); ++i)
        nodes[i] = i * system.node_count() / nodes.size();
    const auto derivative = [&](const cia::network_system<double>& one) {
        state result = x;
        if (!one.has_delays()) {
            one(x, result, t);
            return result;
        }
        cia::with_delays(boost::numeric::odeint::euler<state>()).do_step(one, result, t, dt);
        cia::parallel_algebra::for_each2(
            result, x, [dt](double& after, double before) { after = (after - before) / dt; });
        return result;
    };
    const state fast = derivative(system);
    const state direct = derivative(cia::direct_sum(system, nodes));
    const state uncoupled = derivative(cia::direct_sum(system, {}));
    double error = 0;
    double largest = 0;
    for (const std::size_t node : nodes)
        for (std::size_t c = 0; c < system.dimension(); ++c) {
            error = std::max(std::abs(fast(node, c) - direct(node, c)), error);
            largest = std::max(largest, std::abs(direct(node, c) - uncoupled(node, c)));
        }
    std::cout << "verify at t = " << t << ": " << nodes.size()
              << " rows differ from the direct sum by at most " << error
              << (largest > 0 ? text(", or ", error / largest, " of the largest coupling term")
                              : "")
              << '\n';
}

/// One `cia_sim run`, from its options to its files.
class experiment {
public:
    explicit experiment(const run_options& options)
        : options_(options), model_(find_model(options.model)), sweep_(parse_sweep(options)),
          loaded_(checked_input()),
          nodes_(load_node_values(model_, settings_at(0), loaded_, options)),
          page_(model_.name + " on " + loaded_.name, loaded_.network, loaded_.labels),
          system_(build(0)),
          method_(
              stepper_for(has_set_noise() || system_.has_own_noise() ||
                              (model_.text && points() > 1 && build(points() - 1).has_own_noise()),
                          system_.has_resets())),
          observed_(model_, loaded_.network, nodes_.columns, page_.coloured_communities(),
                    system_.hamiltonian && sweep_.values.empty()) {}

    int run() {
        const std::string planned = system_.system.describe();
        if (model_.text && !planned.empty())
            std::cerr << planned << '\n';
        make_folder(options_.out);
        simulation runner(options_, loaded_, nodes_.columns, observed_, method_, identity(),
                          points());
        runner.traced = traced();
        runner.filmed = filmed();
        catch_stop_signals();
        const stopwatch clock;
        state x;
        for (;; runner.next_point()) {
            if (runner.now.point > 0)
                system_ = build(runner.now.point);
            x = cia::make_state(system_.system,
                                runner.starting_state(
                                    system_.instance ? system_.instance->initial_state().to_vector()
                                                     : nodes_.initial));
            if (options_.verify)
                verify(system_.system, x, runner.now.t, options_.dt);
            if (!runner.integrate(system_, model_.noise(settings_at(runner.now.point)), x)) {
                std::cerr << "stopped at t = " << runner.now.t << "; to go on, add --resume "
                          << options_.out << '\n';
                return 128 + stop_signal;
            }
            if (options_.verify)
                verify(system_.system, x, runner.now.t, options_.dt);
            if (!sweep_.values.empty())
                add_point(runner.now);
            if (runner.now.point + 1 >= points())
                break;
        }
        const double seconds = clock.seconds();
        runner.commit_trajectory();
        write_results(runner, x);
        if (const std::string ran = system_.system.describe(); ran != planned)
            std::cerr << ran << '\n';
        const std::vector<double>& history = runner.now.history;
        std::cout << model_.name << ": " << runner.now.steps << " steps of " << method_.name
                  << " to t = " << runner.now.t << " in " << seconds << " s; "
                  << observed_.names()[0] << " = "
                  << history[history.size() - observed_.names().size()] << "\nresults are in "
                  << options_.out << '\n';
        return 0;
    }

private:
    std::size_t points() const { return std::max<std::size_t>(1, sweep_.values.size()); }

    settings settings_at(std::size_t point) const {
        settings values(model_.defaults);
        for (const std::string& assignment : options_.settings) {
            const auto [name, value] = name_and_value(assignment, "--set NAME=VALUE");
            values.set(name, value);
        }
        if (!sweep_.values.empty())
            values.set(sweep_.name, cia::csv_number(sweep_.values.at(point)));
        return values;
    }

    equations build(std::size_t point) const {
        if (nodes_.given.count(sweep_.name) > 0)
            refuse(sweep_.name, " cannot be swept, since ", options_.nodes,
                   " gives it for each node");
        return model_.build({model_, loaded_, settings_at(point), nodes_, options_});
    }

    bool has_set_noise() const {
        return model_.noise(settings_at(0)).back() +
                   model_.noise(settings_at(points() - 1)).back() >
               0;
    }

    const stepper_choice& stepper_for(bool has_noise, bool has_resets) const {
        return choose_stepper(options_.stepper, model_.kind == state_kind::spins, has_noise,
                              has_resets, options_.rounds_delays);
    }

    /// A mistake in the options should not wait until a large network is read.
    input checked_input() const {
        stepper_for(has_set_noise(), false);
        if (const bool needs = model_.text && model_.text->reads_lengths();
            needs == options_.lengths.empty())
            refuse(model_.name,
                   needs ? " reads the links' length; give them by --lengths FILE"
                         : " has no delay that reads length, so --lengths would do nothing");
        input loaded = load_input(options_.input);
        if (!options_.lengths.empty())
            load_lengths(loaded, options_);
        return loaded;
    }

    /// What --correlate names; with lengths, the first component by default.
    std::optional<signals> traced() const {
        if (options_.correlate.empty() && options_.lengths.empty())
            return std::nullopt;
        const column& chosen = options_.correlate.empty()
                                   ? nodes_.columns.front()
                                   : choose(nodes_.columns, options_.correlate, "component");
        const auto c = static_cast<std::size_t>(&chosen - nodes_.columns.data());
        return signals(chosen.name, c, is_phase(c), loaded_.network.size());
    }

    bool is_phase(std::size_t c) const {
        return model_.text ? model_.text->states()[c].is_phase : nodes_.columns[c].name == "theta";
    }

    std::optional<lattice_frames> filmed() const {
        if (loaded_.shape.empty())
            return std::nullopt;
        return lattice_frames(loaded_.shape, nodes_.columns[0].name, 0, is_phase(0));
    }

    std::map<std::string, std::string> identity() const {
        fingerprint frequencies;
        for (const double omega : nodes_.omega)
            frequencies.add(omega);
        fingerprint content;
        content.add(model_.equation);
        for (const auto& [name, values] : nodes_.given) {
            content.add(name);
            for (const double value : values)
                content.add(value);
        }
        std::string observed;
        for (const std::string& name : observed_.names())
            observed += name + " ";
        std::map<std::string, std::string> texts{
            {"model", model_.name},
            {"network", loaded_.identity},
            {"omega", frequencies.digest()},
            {"--stepper", method_.name},
            {"--dt", cia::csv_number(options_.dt)},
            {"--tol", cia::csv_number(options_.tolerance)},
            {"--coupling-tol", cia::csv_number(options_.coupling_tolerance)},
            {"--seed", text(options_.input.seed)},
            {"--trajectory", options_.trajectory},
            {"set of communities", observed},
            {"--sweep", options_.sweep.empty()
                            ? ""
                            : options_.sweep + " to t = " + cia::csv_number(options_.t_end)}};
        if (options_.rounds_delays)
            texts["--stepper"] += " with rounded delays";
        if (!options_.correlate.empty())
            texts["set of communities"] += "and correlations of " + options_.correlate;
        if (model_.text)
            texts["model file or table of nodes"] = content.digest();
        const settings values = settings_at(0);
        for (const auto& [name, value] : values.all())
            texts["value of " + name] = value;
        return texts;
    }

    /// The mean of each observable over the second half of the run.
    void add_point(progress& now) const {
        const std::size_t width = 1 + observed_.names().size();
        const std::size_t rows = now.history.size() / width;
        const std::size_t first = rows / 2;
        now.swept.push_back(sweep_.values[now.point]);
        for (std::size_t c = 1; c < width; ++c) {
            double sum = 0;
            for (std::size_t row = first; row < rows; ++row)
                sum += now.history[row * width + c];
            now.swept.push_back(sum / static_cast<double>(rows - first));
        }
        std::cout << sweep_.name << " = " << sweep_.values[now.point] << ": "
                  << observed_.names()[0] << " = " << now.swept[now.swept.size() + 1 - width]
                  << '\n';
    }

    void write_results(const simulation& runner, const state& x) {
        const progress& now = runner.now;
        const std::filesystem::path folder = options_.out;
        cia::output_file last(folder / "final.csv");
        last.write(state_header(nodes_.columns));
        write_state_rows(last, "", loaded_.labels, x);
        last.commit();
        std::vector<std::string> names = observed_.names();
        names.insert(names.begin(), "t");
        write_numbers(folder / "observables.csv", names, now.history);

        std::string parameters;
        const settings values = settings_at(now.point);
        for (const auto& [name, value] : values.all())
            parameters += value.empty() ? "" : text(name, " = ", value, "; ");
        if (model_.text)
            page_.add_listing(model_.equation);
        else
            page_.add_note(model_.equation);
        page_.add_listing(system_.system.describe());
        page_.add_note(text(parameters, now.steps, " steps of ", method_.name, " to t = ", now.t));
        for (const std::string& line : loaded_.description)
            page_.add_note(line);
        std::string when = text("at t = ", now.t);
        if (sweep_.values.empty()) {
            observed_.plot(now.history, "time", "", page_);
        } else {
            names[0] = sweep_.name;
            write_numbers(folder / "sweep.csv", names, now.swept);
            observed_.plot(now.swept, sweep_.name, ", over the second half of each run", page_);
            when += text(", for ", sweep_.name, " = ", sweep_.values.back());
        }
        if (runner.filmed)
            runner.filmed->draw(now.frames, x, now.t, page_);
        if (runner.traced) {
            std::vector<double> times;
            for (std::size_t i = 0; i < now.history.size(); i += names.size())
                times.push_back(now.history[i]);
            runner.traced->draw(now.traces, times, page_);
        }
        if (!runner.filmed)
            observed_.draw(x, when, page_);
        page_.write(folder / "report.html");
    }

    const run_options& options_;
    const model model_;
    sweep sweep_;
    input loaded_;
    node_values nodes_;
    cia::html_report page_;
    equations system_;
    const stepper_choice& method_;
    observables observed_;
};

} // namespace

int show(const std::string& name) {
    const model found = find_model(name);
    std::cout << found.equation << (found.text ? "" : "\n");
    return 0;
}

int run(const run_options& options) {
    check_numbers(options);
    return experiment(as_begun(options)).run();
}

} // namespace cia_sim
