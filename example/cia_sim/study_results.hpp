#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_STUDY_RESULTS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_STUDY_RESULTS_HPP

#include "experiment.hpp"
#include "output_folder.hpp"

#include <vector>

namespace cia_sim {

/// Writes sweep.csv, and runs.csv if there are several seeds, and draws them. Each run has a
/// result: the means of its observables, and if nothing is swept, its samples after those.
void write_study(const experiment& shared, const std::vector<std::vector<double>>& results,
                 const output_folder& folder, cia::html_report& page);

} // namespace cia_sim

#endif
