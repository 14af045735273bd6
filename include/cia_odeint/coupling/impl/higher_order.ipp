#ifndef CIA_ODEINT_COUPLING_IMPL_HIGHER_ORDER_IPP
#define CIA_ODEINT_COUPLING_IMPL_HIGHER_ORDER_IPP

#include <cia_odeint/coupling/detail/tuple_expansion.hpp>
#include <cia_odeint/coupling/higher_order.hpp>

#include <vector>

namespace cia_odeint {

template <class Real>
coupling<Real> higher_order_coupling(const std::vector<int>& weights) {
    return detail::to_coupling(detail::tuple_part<Real>(weights, false));
}

} // namespace cia_odeint

#endif
