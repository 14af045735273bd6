#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_SAVED_STUDY_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_SAVED_STUDY_HPP

#include "experiment.hpp"

#include <cia_odeint/io/checkpoint.hpp>

#include <cstddef>
#include <filesystem>

namespace cia_sim {

/// The options, with communities to be found as they were when the run that they resume began.
run_options as_begun(run_options options);

/// A command's progress, to and from its checkpoint. One run's snapshot is the checkpoint's arrays.
/// In a study those of run K begin with "run K/", and "result K" is of a run that has ended.
class saved_study {
public:
    /// From the checkpoint that --resume names, if it is of the same experiment.
    explicit saved_study(const experiment& shared);

    double every; ///< The time between samples.
    std::filesystem::path resumed_folder;
    cia::study_progress resumed;

    /// `recorded` goes with the last run's snapshot.
    cia::checkpoint content(const cia::study_progress& progress,
                            const cia::snapshot::array_map& recorded) const;

private:
    void resume(const experiment& shared);
    /// It takes the values out of the arrays.
    void read_runs(cia::snapshot::array_map& arrays);
    void read_runs_of_1_0(cia::snapshot::array_map arrays, std::size_t width);

    std::size_t runs_;
    cia::checkpoint header_;
};

} // namespace cia_sim

#endif
