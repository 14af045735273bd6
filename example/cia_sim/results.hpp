#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_RESULTS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_RESULTS_HPP

#include "output_folder.hpp"
#include "recorder.hpp"

#include <string>
#include <vector>

namespace cia_sim {

/// The files that a command will write.
std::vector<std::string> result_names(const experiment& shared, const recorder& recorded);

/// All but the trajectory, the checkpoint and the record. `sums` says how those of the last run
/// went.
void write_results(const experiment& shared, const cia::sweep_result& result,
                   const recorder& recorded, const std::string& sums, const output_folder& folder);

/// Refuses a trajectory that cannot fit on the disk, with samples that are `every` apart.
void require_room(const experiment& shared, double every, const output_folder& folder);

} // namespace cia_sim

#endif
