#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_STUDY_RESULTS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_STUDY_RESULTS_HPP

#include "output_folder.hpp"
#include "plots.hpp"

namespace cia_sim {

/// Writes sweep.csv, and runs.csv if there are several seeds, as far as the runs have ended.
void write_study_tables(const experiment& shared, const cia::study_progress& progress,
                        const output_folder& folder);

/// Of a study that has ended.
void draw_study(const experiment& shared, const cia::study_progress& progress,
                cia::html_report& page);

} // namespace cia_sim

#endif
