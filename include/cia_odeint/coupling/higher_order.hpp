#ifndef CIA_ODEINT_COUPLING_HIGHER_ORDER_HPP
#define CIA_ODEINT_COUPLING_HIGHER_ORDER_HPP

#include <cia_odeint/coupling/coupling.hpp>

#include <vector>

namespace cia_odeint {

/// sin(c_1 x_l1 + ... + c_n x_ln + c_(n+1) x_m), for the n + 1 `weights` c. On a network it is
/// summed over all tuples of partners with the weight w_m^n a_m,l1 ... a_m,ln, in linear time.
template <class Real = double>
coupling<Real> higher_order_coupling(const std::vector<int>& weights);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/higher_order.ipp>
#endif

#endif
