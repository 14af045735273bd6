#include "arguments.hpp"

#include <cia_odeint/text/model_error.hpp>
#include <cia_odeint/version.hpp>

#include <algorithm>
#include <array>
#include <csignal>
#include <exception>
#include <filesystem>
#include <iostream>
#include <new>
#include <string>
#include <vector>

namespace cia_sim {
namespace {

void add_input_options(CLI::App& app, input_options& input) {
    add_reading_options(app, input.reading);
    app.option_defaults()->group("Planning");
    using kind = cia::plan_kind;
    std::vector<named<kind>> plans;
    for (const kind one : {kind::automatic, kind::plain, kind::communities, kind::blocks,
                           kind::shared_sums, kind::ring, kind::dense})
        plans.push_back({to_string(one), one});
    add_choice(app, "--plan", input.planning.plan, plans, "How to sum the network");
    add_number_function<double>(
        app, "--effort",
        [&](double effort) {
            input.planning.effort = input.planning.partition.effort = effort;
            if (effort > 0)
                input.seeks_communities = true;
        },
        "Scales the search for communities and plans [1]");
    add_number_function<double>(
        app, "--evaluations",
        [&](double count) {
            input.planning.expected_evaluations = count;
            input.has_evaluations = true;
        },
        "How many evaluations planning has to pay for [the run's]");
    app.add_option("--partition", input.partition, "Take the communities from this file")
        ->type_name("FILE");
    app.add_option("--save-partition", input.save_partition, "Write the communities to this file")
        ->type_name("FILE");
    add_number(app, "--blow-up", input.blow_up, "Grow the network to this many nodes");
}

void add_generators(CLI::App& app, input_options& input, CLI::Option* file) {
    app.option_defaults()->group("Generated networks");
    CLI::Option* complete =
        add_number(app, "--complete", input.complete, "All to all, between this many nodes")
            ->type_name("N")
            ->excludes(file);
    CLI::Option* lattice = app.add_option("--lattice", input.lattice,
                                          "Nodes on a grid, as in 1000, 200x300 or 50x50x50")
                               ->type_name("SHAPE")
                               ->excludes(file, complete);
    lattice->needs(
        app.add_option("--kernel", input.kernel, "Its weights, as a function of the distance r")
            ->type_name("EXPR")
            ->needs(lattice));
    app.add_flag("--open", input.is_open, "It has edges, and does not wrap round")->needs(lattice);
    app.add_flag("--no-fft", input.forbids_fft, "Sum it by a stencil, whose rounding is local")
        ->needs(lattice);
    if (app.get_name() != "run")
        return;
    add_number(app, "--size", input.size,
               "Nodes of the planted network, which is the default [1000]")
        ->excludes(file, complete, lattice);
    add_number(app, "--flips", input.flips, "Its flipped pairs for each node [30]")
        ->excludes(file, complete, lattice);
}

/// How the library's messages name a member of its settings.
std::string flag_of(const std::string& member) {
    std::string flag = member == "tolerance"            ? "tol"
                       : member == "absolute_tolerance" ? "abs-tol"
                                                        : member;
    std::replace(flag.begin(), flag.end(), '_', '-');
    return "--" + flag;
}

void add_run_options(CLI::App& app, run_options& options) {
    options.stepping.spelling = flag_of;
    options.stepping.kept_past = 0; // A checkpoint only ever resumes.
    app.add_option("MODEL", options.model, "One of the models below, or a FILE.model")->required();
    CLI::Option* file =
        app.add_option("--network", options.input.file, "The network; - is the standard input")
            ->type_name("FILE");
    app.add_option("--nodes", options.nodes, "A table of initial states and per-node parameters")
        ->type_name("FILE");
    app.add_option("--lengths", options.lengths, "The links' lengths, for a model that reads them")
        ->type_name("FILE");
    app.add_option("--length-column", options.length_column,
                   "Their column or attribute, by its number or its name [length]")
        ->type_name("K");
    app.add_option("--length-variable", options.length_variable,
                   "Their matrix or subject, in a file that has several")
        ->type_name("NAME");
    add_choice<bool>(app, "--delays", options.stepping.rounds_delays,
                     {{"interpolated", false}, {"rounded", true}}, "Between steps, delays are");
    app.add_option("--set", options.settings,
                   "Parameters of the model, or one value of a column for all nodes")
        ->type_name("NAME=VALUE...")
        ->allow_extra_args(false);
    app.add_option("--sweep", options.sweeps,
                   "Run for several values of a parameter; give it twice for a grid")
        ->type_name("NAME=FROM:TO:COUNT")
        ->allow_extra_args(false);
    add_number(app, "--seeds", options.seeds,
               "Repeat each run with so many seeds, from --seed on [1]");
    app.add_flag_callback(
        "--continue",
        [&] { options.continued = std::max(options.continued, cia::continuation::there); },
        "Start each run of the first sweep where the one before ended");
    app.add_flag_callback(
        "--hysteresis", [&] { options.continued = cia::continuation::there_and_back; },
        "The same, there and back");
    app.add_option("--stepper", options.stepping.stepper,
                   "One of the steppers below [dopri5; heun with noise, resets or rounding]")
        ->type_name("NAME");
    add_number(app, "--t-end", options.stepping.t_end, "The end of the run [20]");
    add_number(app, "--dt", options.stepping.dt,
               "The step, or an adaptive stepper's first [0.1, or less for a fast model]");
    add_number(app, "--max-step", options.stepping.max_step,
               "An adaptive stepper's longest step [t-end / 200]");
    add_number(app, "--tol", options.stepping.tolerance,
               "The relative tolerance of an adaptive stepper [1e-8]");
    add_number(app, "--abs-tol", options.stepping.absolute_tolerance,
               "Its absolute one [tol times each component's recent magnitude]");
    add_number(app, "--coupling-tol", options.coupling_tolerance,
               "The tolerance of the expansion; 0 forbids approximations [1e-6]");
    add_number(app, "--seed", options.input.seed,
               "For the network, the initial state and the noise [0]");
    app.add_flag("--verify", options.verify,
                 "Hold more rows to the direct sum, at the start and the end");
    app.option_defaults()->group("Output");
    app.add_option("--out", options.out, "The folder for the results [cia_sim_out]")
        ->type_name("DIR");
    add_number(app, "--every", options.stepping.every, "The time between samples [t-end / 200]");
    add_choice<std::string>(app, "--trajectory", options.trajectory,
                            {{"csv", "csv"}, {"npy", "npy"}}, "Also write each sample's state");
    app.add_option("--correlate", options.correlate,
                   "Write and draw this component's correlations, and draw its spectrum")
        ->type_name("NAME");
    app.add_option("--resume", options.resume,
                   "Go on from a checkpoint, or the folder that holds it")
        ->type_name("PATH");
    add_number(app, "--checkpoint-every", options.checkpoint_seconds,
               "Seconds between checkpoints [300]");
    add_generators(app, options.input, file);
    add_input_options(app, options.input);
}

/// Each further NAME=VALUE after --set gets a --set of its own.
std::vector<std::string> spelled_out(const std::vector<std::string>& given) {
    std::vector<std::string> words;
    for (const std::string& word : given) {
        const bool follows_setting = (words.size() > 1 && words[words.size() - 2] == "--set") ||
                                     (!words.empty() && words.back().rfind("--set=", 0) == 0);
        std::error_code unknown;
        if (follows_setting && word.find('=') != std::string::npos && word[0] != '-' &&
            !std::filesystem::exists(word, unknown))
            words.emplace_back("--set");
        words.push_back(word);
    }
    return words;
}

/// Without those that say where the results go, and where the run was taken up.
std::vector<std::string> deciding(const std::vector<std::string>& words) {
    std::vector<std::string> kept;
    for (std::size_t k = 0; k < words.size(); ++k)
        if (const std::string name = words[k].substr(0, words[k].find('='));
            name == "--out" || name == "--resume" || name == "--checkpoint-every")
            k += name == words[k] ? 1U : 0U;
        else
            kept.push_back(words[k]);
    return kept;
}

void refuse_unknown_option(const CLI::App& command) {
    std::vector<std::string> known;
    for (const CLI::Option* option : command.get_options())
        known.push_back(option->get_name());
    for (const std::string& word : command.remaining())
        if (const std::string meant = cia::suggested_name(word.substr(0, word.find('=')), known);
            word.rfind('-', 0) == 0 && !meant.empty())
            refuse("there is no option ", word, "; did you mean ", meant, "?");
}

int dispatch(int argc, char** argv) {
    CLI::App app("Simulates dynamical systems on networks by community integration.", "cia_sim");
    app.get_formatter()->column_width(32);
    app.require_subcommand(1);
    app.set_version_flag("--version", "cia_sim " CIA_ODEINT_VERSION);

    inspect_options inspecting;
    CLI::App& inspector = *app.add_subcommand("inspect", "Show a network's communities and plans");
    CLI::Option* file =
        inspector.add_option("FILE", inspecting.input.file, "The network; - is the standard input");
    inspector.add_flag("--json", inspecting.json, "Print one JSON object");
    add_number(inspector, "--rank", inspecting.rank,
               "Explain the plan for a coupling of this rank [2]");
    inspector.add_option("--out", inspecting.out, "Write report.html to this folder")
        ->type_name("DIR");
    add_generators(inspector, inspecting.input, file);
    add_input_options(inspector, inspecting.input);

    run_options running;
    CLI::App& runner = *app.add_subcommand("run", "Simulate a model");
    add_run_options(runner, running);
    std::string shown;
    CLI::App& printer = *app.add_subcommand("show", "Print a model's text");
    printer.add_option("MODEL", shown, "One of the models of \"run\"")->required();

    if (argc > 1 && argv[1][0] != '-')
        choose_value<int>({{"inspect", 0}, {"run", 0}, {"show", 0}}, argv[1], "command");
    const std::vector<std::string> words = spelled_out({argv + std::min(1, argc), argv + argc});
    running.arguments = deciding(words);
    try {
        app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
        if (inspector.parsed() &&
            file->count() + inspector.count("--lattice") + inspector.count("--complete") == 0)
            throw CLI::RequiredError("FILE");
    } catch (const CLI::CallForHelp&) {
        std::cout << app.help();
        // As a footer, these tables would be reflowed by some versions of CLI11.
        if (!inspector.parsed() && !printer.parsed())
            std::cout << model_help() << '\n' << stepper_help() << '\n';
        return 0;
    } catch (const CLI::ParseError& error) {
        for (const CLI::App* command : {&inspector, &runner})
            if (error.get_exit_code() != 0)
                refuse_unknown_option(*command);
        return app.exit(error) == 0 ? 0 : 2;
    }
    return inspector.parsed() ? inspect(inspecting) : printer.parsed() ? show(shown) : run(running);
}

} // namespace
} // namespace cia_sim

int main(int argc, char** argv) {
    std::signal(SIGXFSZ, SIG_IGN); // A file that may not grow is then an error like any other.
    try {
        const int status = cia_sim::dispatch(argc, argv);
        if (std::cout.flush())
            return status;
        std::cerr << "cia_sim: cannot write to the standard output\n";
    } catch (const std::bad_alloc&) {
        std::cerr << "cia_sim: out of memory\n";
    } catch (const std::exception& error) {
        const std::string_view library = "cia_odeint: ";
        const std::string_view cause = error.what();
        std::cerr << "cia_sim: " << cause.substr(cause.rfind(library, 0) == 0 ? library.size() : 0)
                  << '\n';
        // A mistake in a model's file is none in the command.
        if (dynamic_cast<const std::invalid_argument*>(&error) != nullptr &&
            dynamic_cast<const cia_odeint::model_error*>(&error) == nullptr)
            return 2;
    }
    return 1;
}
