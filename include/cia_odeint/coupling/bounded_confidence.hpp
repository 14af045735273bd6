#ifndef CIA_ODEINT_COUPLING_BOUNDED_CONFIDENCE_HPP
#define CIA_ODEINT_COUPLING_BOUNDED_CONFIDENCE_HPP

#include <cia_odeint/coupling/coupling.hpp>

namespace cia_odeint {

/// g = x_l - x_m where |x_l - x_m| <= radius, and 0 elsewhere. Blocks are summed exactly, in
/// O(N log N).
template <class Real = double>
coupling<Real> bounded_confidence_coupling(double radius);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/bounded_confidence.ipp>
#endif

#endif
