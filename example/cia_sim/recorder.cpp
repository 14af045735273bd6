#include "recorder.hpp"

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace cia_sim {

namespace {

std::optional<signals> traced_in(const experiment& shared) {
    const std::string& name = shared.options.correlate;
    if (name.empty() && !shared.loaded.lengths)
        return std::nullopt;
    const std::vector<cia::model_quantity> states = shared.model.states();
    const cia::model_quantity& wanted =
        name.empty() ? states[0] : choose(states, name, "component");
    return signals(wanted.name, static_cast<std::size_t>(&wanted - states.data()), wanted.is_phase,
                   shared.loaded.network.size());
}

std::optional<lattice_frames> filmed_in(const experiment& shared) {
    if (shared.loaded.shape.empty())
        return std::nullopt;
    const cia::model_quantity first = shared.model.states()[0];
    return lattice_frames(shared.loaded.shape, first.name, 0, first.is_phase);
}

} // namespace

recorder::recorder(const experiment& shared)
    : traced(traced_in(shared)), filmed(filmed_in(shared)), shared_(shared) {}

void recorder::restore(const cia::snapshot& saved) {
    for (const char* name : {"progress", "traces", "frames", "trajectory checksum"})
        if (saved.arrays.count(name) > 0)
            recorded_[name] = saved[name];
    traces = saved["traces"];
    frames = saved["frames"];
    samples_ = saved["history"].size() / (1 + shared_.first.observables.size());
}

void recorder::start(output_folder& out, const std::filesystem::path& from) {
    if (!shared_.options.trajectory.empty())
        trajectory_.emplace(shared_.options, shared_.loaded.labels, shared_.first.components,
                            samples_ > 0 ? out.continue_trajectory(from, {{}, recorded_})
                                         : out.begin_trajectory());
}

void recorder::sample(const state& x, double t) {
    if (filmed)
        filmed->measure(x, t, samples_, frames);
    if (traced)
        traced->measure(x, traces);
    if (trajectory_)
        trajectory_->add(x, t);
    ++samples_;
}

void recorder::save(const cia::snapshot& saved, output_folder& out) {
    recorded_ = {{"progress", saved["progress"]}};
    recorded_["progress"].back() = trajectory_ ? static_cast<double>(trajectory_->keep(out)) : 0;
    if (traced)
        recorded_["traces"] = traces;
    if (filmed)
        recorded_["frames"] = frames;
}

void recorder::commit() {
    if (trajectory_)
        trajectory_->commit(samples_);
}

} // namespace cia_sim
