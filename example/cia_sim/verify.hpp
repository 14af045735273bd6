#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_VERIFY_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_VERIFY_HPP

#include "options.hpp"

#include <cia_odeint/run/run_system.hpp>

#include <string>

namespace cia_sim {

/// What --verify does. It holds 64 rows of each sum to their promise, and throws sum_error if one
/// breaks it. It returns a line with the largest error of the coupling on a sample of nodes,
/// relative to its largest value there. With delays, it takes the state to have been the same for
/// ever.
std::string verify(const cia::run_system& whole, const state& x, double t, double dt);

} // namespace cia_sim

#endif
