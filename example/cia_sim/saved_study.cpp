#include "saved_study.hpp"

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace cia_sim {

namespace {

namespace fs = std::filesystem;

fs::path checkpoint_in(const fs::path& path) {
    return fs::is_directory(path) ? path / "checkpoint.bin" : path;
}

} // namespace

run_options as_begun(run_options options) {
    if (options.resume.empty())
        return options;
    cia::checkpoint saved = cia::read_checkpoint(checkpoint_in(options.resume));
    options.delays_as_in_1_1 = saved.arrays.count("audited sums") == 0;
    input_options& input = options.input;
    input.planning.partition.populations = saved.arrays.count("populations") > 0;
    const std::vector<double>& planning = saved.arrays["planning"];
    input.seeks_communities = planning.size() != 2 || planning[1] != 0;
    if (planning.size() == 2 && !std::exchange(input.has_evaluations, true))
        input.planning.expected_evaluations = planning[0];
    return options;
}

saved_study::saved_study(const experiment& shared)
    : runs_(shared.plan.runs()), header_{shared.identity(), {}} {
    const cia::run_settings& stepping = shared.options.stepping;
    every = stepping.every.value_or(stepping.t_end > 0 ? stepping.t_end / 200
                                                       : stepping.dt.value_or(0.1));
    if (!shared.options.resume.empty())
        resume(shared);
    header_.arrays["every"] = {every};
    header_.arrays["planning"] = {std::min(shared.loaded.planning.expected_evaluations, 1e300),
                                  shared.loaded.planning.seeks_communities ? 1.0 : 0.0};
    if (!shared.options.delays_as_in_1_1)
        header_.arrays["audited sums"] = {};
    if (shared.options.input.planning.partition.populations)
        header_.arrays["populations"] = {};
}

void saved_study::resume(const experiment& shared) {
    const fs::path path = checkpoint_in(shared.options.resume);
    cia::checkpoint saved = cia::read_checkpoint(path);
    // A default step may be another than 0.1, and may be repeated as it was chosen.
    if (const std::vector<double>& numbers = saved.arrays["progress"];
        numbers.size() == 6 && !shared.method.is_adaptive &&
        shared.options.stepping.dt == numbers[3] && saved.texts.count("--dt") > 0)
        header_.texts["--dt"] = saved.texts["--dt"];
    std::map<std::string, std::string> identity = header_.texts;
    for (const auto& [name, value] : saved.texts)
        if (identity[name] != value)
            refuse(path.string(), " is of a run with another ", name, ": \"", value, "\", not \"",
                   identity[name], "\". Resume with the options that it began with");
    if (const auto noise = identity.find("value of noise");
        noise != identity.end() && noise->second != "0" && saved.texts.count(noise->first) == 0)
        refuse(path.string(), " is of a run without noise");
    resumed_folder = path.parent_path();
    cia::snapshot all{std::move(saved.arrays)};
    const bool is_of_1_0 = all.arrays.count("every") == 0;
    if (saved.texts.count("model") == 0 || (!is_of_1_0 && all["every"].size() != 1) ||
        ((is_of_1_0 || runs_ == 1) && all["progress"].size() != 6))
        fail(path.string(), " is not a checkpoint of cia_sim");
    every = is_of_1_0 ? all["progress"][4] : all["every"][0];
    if (shared.options.stepping.every.value_or(every) != every)
        refuse(path.string(), " is of a run with --every ", every);
    if (runs_ == 1)
        resumed.snapshots[0] = std::move(all);
    else if (is_of_1_0)
        read_runs_of_1_0(std::move(all.arrays), 1 + shared.first.observables.size());
    else
        read_runs(all.arrays);
}

void saved_study::read_runs(cia::snapshot::array_map& arrays) {
    for (auto& [name, values] : arrays) {
        const std::string kind = name.substr(0, name.find(' '));
        if (kind != "run" && kind != "result" && kind != "start")
            continue;
        const std::size_t run = std::strtoull(name.c_str() + kind.size(), nullptr, 10);
        if (kind == "result")
            resumed.results[run] = std::move(values);
        else if (kind == "run")
            resumed.snapshots[run].arrays[name.substr(name.find('/') + 1)] = std::move(values);
        else if (resumed.snapshots.count(run) == 0)
            // Release 1.1 handed on the state alone. The noise goes on from steps that no run has
            // used.
            resumed.snapshots[run].arrays = {{"state", std::move(values)},
                                             {"start", {0, 0x1p32 * static_cast<double>(run)}}};
    }
}

/// That release kept one snapshot, and in `swept` a row for each run before it.
void saved_study::read_runs_of_1_0(cia::snapshot::array_map arrays, std::size_t width) {
    const std::vector<double> swept = std::move(arrays["swept"]);
    for (std::size_t run = 0; run < swept.size() / width; ++run)
        resumed.results[run] = {swept.data() + run * width + 1, swept.data() + (run + 1) * width};
    resumed.snapshots[swept.size() / width].arrays = std::move(arrays);
}

cia::checkpoint saved_study::content(const cia::study_progress& progress,
                                     const cia::snapshot::array_map& recorded) const {
    cia::checkpoint all = header_;
    for (const auto& [run, values] : progress.results)
        if (run + 1 < runs_) // The last run stays a snapshot, from which its files can be written.
            all.arrays[text("result ", run)] = values;
    for (const auto& [run, saved] : progress.snapshots) {
        const std::string prefix = runs_ == 1 ? "" : text("run ", run, "/");
        for (const auto& [name, values] : saved.arrays)
            if (name != "identity") // The checkpoint's texts say by name what must agree.
                all.arrays[prefix + name] = values;
        for (const auto& [name, values] : recorded)
            if (run + 1 == runs_)
                all.arrays[prefix + name] = values;
    }
    return all;
}

} // namespace cia_sim
