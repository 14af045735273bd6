#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_VERIFY_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_VERIFY_HPP

#include "models.hpp"

#include <string>

namespace cia_sim {

/// A line with the largest error of the coupling on a sample of nodes, relative to its largest
/// value there. With delays, it takes the state to have been the same for ever.
std::string verify(const cia::network_system<double>& system, const state& x, double t, double dt);

} // namespace cia_sim

#endif
