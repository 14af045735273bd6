#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_RESULTS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_RESULTS_HPP

#include "output_folder.hpp"
#include "simulation.hpp"

#include <string>
#include <vector>

namespace cia_sim {

/// The files that a command will write.
std::vector<std::string> result_names(const run_options& options, const study& plan);

/// All but the trajectory, the checkpoint and the record. `results` is as for `write_study`.
void write_results(const experiment& shared, const simulation& last,
                   const std::vector<std::vector<double>>& results, const output_folder& folder);

/// Refuses a trajectory that cannot fit on the disk, with samples that are `every` apart.
void require_room(const experiment& shared, double every, const output_folder& folder);

} // namespace cia_sim

#endif
