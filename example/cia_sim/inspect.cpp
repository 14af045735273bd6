#include "input.hpp"
#include "output_folder.hpp"

#include <cia_odeint/io/html_report.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <optional>
#include <vector>

namespace cia_sim {
namespace {

/// `pairs` is left out for a grown network, whose links are never listed.
std::vector<named<std::size_t>> counts_of(const input& loaded) {
    const cia::network_summary summary = loaded.network.summary();
    std::vector<named<std::size_t>> counts{{"nodes", summary.nodes},
                                           {"entries", summary.entries},
                                           {"communities", summary.communities},
                                           {"corrections", summary.corrections},
                                           {"terms", summary.terms},
                                           {"bytes", summary.bytes}};
    if (loaded.pairs)
        counts.insert(counts.begin() + 1, {"pairs", *loaded.pairs});
    return counts;
}

void print_json(const input& loaded, const std::vector<cia::plan_report>& plans) {
    std::cout << std::boolalpha << "{\n";
    for (const auto& [name, count] : counts_of(loaded))
        std::cout << "  \"" << name << "\": " << count << ",\n";
    std::cout << "  \"directed\": " << loaded.directed << ",\n  \"plans\": [";
    for (const cia::plan_report& plan : plans)
        std::cout << (&plan == plans.data() ? "\n" : ",\n") << R"(    {"kind": ")"
                  << to_string(plan.kind) << R"(", "description": ")" << plan.description
                  << R"(", "terms": )" << plan.terms << R"(, "cost": )" << plan.cost
                  << R"(, "runs": )" << plan.chosen << "}";
    std::cout << "\n  ]\n}\n";
}

void print_text(const input& loaded, const std::vector<cia::plan_report>& plans, std::size_t rank) {
    for (const auto& [name, count] : counts_of(loaded))
        std::cout << std::left << std::setw(13) << name << count << '\n';
    const auto& leanest = *std::min_element(
        plans.begin(), plans.end(), [](const auto& a, const auto& b) { return a.terms < b.terms; });
    std::cout << "\nPlans for a coupling of rank " << rank << ", found in " << std::setprecision(2)
              << loaded.planning_seconds << " s. Cost is the expected time, in cached loads.\n\n"
              << std::setw(13) << "plan" << std::right << std::setw(14) << "terms" << std::setw(14)
              << "cost"
              << "  made of\n";
    for (const cia::plan_report& plan : plans)
        std::cout << std::left << std::setw(13) << to_string(plan.kind) << std::right
                  << std::setw(14) << plan.terms << std::setw(14) << std::llround(plan.cost) << "  "
                  << plan.description << (&plan == &leanest ? " [leanest]" : "")
                  << (plan.chosen ? " [runs]" : "") << '\n';
    if (!leanest.chosen)
        std::cout
            << "\nThe leanest plan does not run: its short rows, stages or groups are expected to "
               "cost as much as its fewer terms save.\n";
}

} // namespace

int inspect(const inspect_options& options) {
    if (options.rank == 0 ||
        (options.input.file.empty() && options.input.lattice.empty() && !options.input.complete))
        refuse("inspect needs a file's name, and a --rank of at least 1");
    const input_files inputs(options.input);
    check_saved_partition(options.input, inputs);
    // A run keeps its own report.
    const char* report =
        !options.out.empty() && own_files(options.out).has_run() ? "network.html" : "report.html";
    std::optional<output_folder> folder;
    if (!options.out.empty())
        folder = output_folder(options.out, {report}, inputs, options.input.save_partition);
    const input loaded = load_input(options.input, HUGE_VAL);
    save_partition(options.input, loaded);
    const std::vector<cia::plan_report> plans = loaded.network.plans(options.rank);
    if (options.json)
        print_json(loaded, plans);
    else
        print_text(loaded, plans, options.rank);
    if (folder) {
        cia::html_report page(loaded.name, loaded.network);
        for (const std::string& line : loaded.description)
            page.add_note(line);
        if (!loaded.community_names.empty())
            page.name_communities(loaded.community_names);
        folder->make_way(report);
        write_sealed_report(*folder / report, page);
        std::cerr << "the report is " << (*folder / report).string() << '\n';
    }
    return 0;
}

} // namespace cia_sim
