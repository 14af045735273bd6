#ifndef CIA_ODEINT_COUPLING_IMPL_BOUNDED_CONFIDENCE_IPP
#define CIA_ODEINT_COUPLING_IMPL_BOUNDED_CONFIDENCE_IPP

#include <cia_odeint/coupling/bounded_confidence.hpp>
#include <cia_odeint/coupling/detail/confidence_function.hpp>
#include <cia_odeint/coupling/detail/sorted_windows.hpp>

#include <memory>
#include <utility>

namespace cia_odeint {

template <class Real>
coupling<Real> bounded_confidence_coupling(double radius) {
    detail::require_non_negative(radius, "the radius");
    detail::coupling_part<Real> part;
    part.inputs = {0};
    part.outputs = {0};
    part.pairs = std::make_shared<detail::confidence_function<Real>>(static_cast<Real>(radius));
    part.sizes = std::make_shared<detail::constant_function<Real>>(radius);
    part.blocks = std::make_shared<detail::sorted_windows<Real>>(static_cast<Real>(radius));
    return detail::to_coupling(std::move(part));
}

} // namespace cia_odeint

#endif
