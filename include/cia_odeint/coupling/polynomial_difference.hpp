#ifndef CIA_ODEINT_COUPLING_POLYNOMIAL_DIFFERENCE_HPP
#define CIA_ODEINT_COUPLING_POLYNOMIAL_DIFFERENCE_HPP

#include <cia_odeint/coupling/coupling.hpp>

#include <cstddef>
#include <vector>

namespace cia_odeint {
/// g = sum_k coefficients[k] (x_l - x_m)^k, exactly and for all states, in each of the first
/// `components` components.
template <class Real = double>
coupling<Real> polynomial_difference_coupling(const std::vector<double>& coefficients,
                                              std::size_t components = 1);

/// g = x_l - x_m in each of the first `components` components.
template <class Real = double>
coupling<Real> diffusive_coupling(std::size_t components = 1) {
    return polynomial_difference_coupling<Real>({0.0, 1.0}, components);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/polynomial_difference.ipp>
#endif

#endif
