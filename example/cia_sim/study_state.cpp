#include "study_state.hpp"

#include <algorithm>
#include <utility>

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

study_state::study_state(const experiment& shared)
    : every(shared.options.every.value_or(shared.options.t_end > 0 ? shared.options.t_end / 200
                                                                   : shared.options.dt)),
      has_one_run_(shared.plan.runs() == 1), content_{shared.identity(), {}} {
    if (!shared.options.resume.empty())
        resume(shared);
    content_.arrays["every"] = {every};
    content_.arrays["planning"] = {std::min(shared.loaded.planning.expected_evaluations, 1e300),
                                   shared.loaded.planning.seeks_communities ? 1.0 : 0.0};
    if (!shared.options.delays_as_in_1_1)
        content_.arrays["audited sums"] = {};
    if (shared.options.input.planning.partition.populations)
        content_.arrays["populations"] = {};
}

void study_state::resume(const experiment& shared) {
    const fs::path path = checkpoint_in(shared.options.resume);
    cia::checkpoint saved = cia::read_checkpoint(path);
    std::map<std::string, std::string> identity = content_.texts;
    for (const auto& [name, value] : saved.texts)
        if (identity[name] != value)
            refuse(path.string(), " is of a run with another ", name, ": \"", value, "\", not \"",
                   identity[name], "\". Resume with the options that it began with");
    if (const auto noise = identity.find("value of noise");
        noise != identity.end() && noise->second != "0" && saved.texts.count(noise->first) == 0)
        refuse(path.string(), " is of a run without noise");
    resumed_folder = path.parent_path();
    content_.arrays = std::move(saved.arrays);
    const std::vector<double>* numbers = find("progress");
    const std::vector<double>* interval = find("every");
    if (saved.texts.count("model") == 0 ||
        (interval != nullptr ? interval->size() != 1 : numbers == nullptr || numbers->size() != 6))
        fail(path.string(), " is not a checkpoint of cia_sim");
    every = interval != nullptr ? interval->front() : (*numbers)[4];
    if (shared.options.every && *shared.options.every != every)
        refuse(path.string(), " is of a run with --every ", every);
    if (interval == nullptr && !has_one_run_)
        upgrade_sweep(1 + shared.observed.names().size());
}

/// Release 1.0 kept one snapshot, and in `swept` a row for each run before it.
void study_state::upgrade_sweep(std::size_t width) {
    snapshot saved = std::exchange(content_.arrays, {});
    const std::vector<double> swept = std::move(saved["swept"]);
    saved.erase("swept");
    saved.erase("populations");
    for (std::size_t run = 0; run < swept.size() / width; ++run)
        finish(run, {swept.data() + run * width + 1, swept.data() + (run + 1) * width}, {});
    keep(swept.size() / width, std::move(saved));
}

const std::vector<double>* study_state::find(const std::string& name) const {
    const auto found = content_.arrays.find(name);
    return found != content_.arrays.end() ? &found->second : nullptr;
}

const std::vector<double>* study_state::result_of(std::size_t run) const {
    return find(text("result ", run));
}

const std::vector<double>* study_state::start_of(std::size_t run) const {
    return find(text("start ", run));
}

snapshot study_state::snapshot_of(std::size_t run) const {
    const std::string prefix = prefix_of(run);
    snapshot saved;
    for (auto one = content_.arrays.lower_bound(prefix);
         find(prefix + "progress") != nullptr && one != content_.arrays.end() &&
         one->first.rfind(prefix, 0) == 0;
         ++one)
        saved[one->first.substr(prefix.size())] = one->second;
    return saved;
}

void study_state::keep(std::size_t run, snapshot saved) {
    for (auto& one : saved)
        content_.arrays[prefix_of(run) + one.first] = std::move(one.second);
}

void study_state::forget(std::size_t run) {
    const std::string prefix = prefix_of(run);
    for (auto one = content_.arrays.lower_bound(prefix);
         one != content_.arrays.end() && one->first.rfind(prefix, 0) == 0;)
        one = content_.arrays.erase(one);
    content_.arrays.erase(text("start ", run));
}

void study_state::finish(std::size_t run, std::vector<double> result, std::vector<double> next) {
    forget(run);
    content_.arrays[text("result ", run)] = std::move(result);
    if (!next.empty())
        content_.arrays[text("start ", run + 1)] = std::move(next);
}

} // namespace cia_sim
