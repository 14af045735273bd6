#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_RECORD_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_RECORD_HPP

#include "experiment.hpp"

#include <string>

namespace cia_sim {

/// All that it takes to repeat a run, as the members of a JSON object.
std::string record_of(const experiment& shared, double every, double dt);

} // namespace cia_sim

#endif
