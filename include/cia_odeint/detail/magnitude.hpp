#ifndef CIA_ODEINT_DETAIL_MAGNITUDE_HPP
#define CIA_ODEINT_DETAIL_MAGNITUDE_HPP

#include <cia_odeint/detail/platform.hpp>

#include <cstddef>

namespace cia_odeint::detail {

template <class Real>
bool all_finite(const Real* values, std::size_t count);

/// Infinite if a value is NaN.
template <class Real>
Real largest_magnitude(const Real* values, std::size_t count);

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/detail/impl/magnitude.ipp>
#endif

#endif
