#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_STUDY_STATE_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_STUDY_STATE_HPP

#include "simulation.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace cia_sim {

/// The options, with communities to be found as they were when the run that they resume began.
run_options as_begun(run_options options);

/// What a command has done so far, as its checkpoint holds it: the results of the finished runs,
/// snapshots of those under way, and the states that further ones start from.
class study_state {
public:
    /// From the checkpoint that --resume names, if it is of the same experiment.
    explicit study_state(const experiment& shared);

    double every; ///< The time between samples.
    std::filesystem::path resumed_folder;

    const cia::checkpoint& content() const { return content_; }

    /// Null unless the run has finished.
    const std::vector<double>* result_of(std::size_t run) const;
    /// Null unless the run goes on from another.
    const std::vector<double>* start_of(std::size_t run) const;
    /// Empty unless the run is under way.
    snapshot snapshot_of(std::size_t run) const;

    void keep(std::size_t run, snapshot saved);
    /// `next` is the state that the run after it starts from, or empty.
    void finish(std::size_t run, std::vector<double> result, std::vector<double> next);

private:
    std::string prefix_of(std::size_t run) const {
        return has_one_run_ ? "" : text("run ", run, "/");
    }
    const std::vector<double>* find(const std::string& name) const;
    void forget(std::size_t run);
    void resume(const experiment& shared);
    void upgrade_sweep(std::size_t width);

    bool has_one_run_;
    cia::checkpoint content_;
};

} // namespace cia_sim

#endif
