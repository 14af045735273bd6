#ifndef CIA_ODEINT_COUPLING_DETAIL_SOURCE_COUPLINGS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_SOURCE_COUPLINGS_HPP

#include <cia_odeint/coupling/coupling.hpp>

// The couplings of `linear_system`, `hopfield` and `bornholdt_rohlf`. `make_coupling` finds the
// same features from an expression, but its evaluations take 1.1 to 1.8 times as long, and
// header-only it takes over ten times as long to compile.
namespace cia_odeint::detail {

/// g = x_l
template <class Real>
coupling<Real> identity_coupling();

/// g = tanh(x_l)
template <class Real>
coupling<Real> tanh_coupling();

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/detail/impl/source_couplings.ipp>
#endif

#endif
