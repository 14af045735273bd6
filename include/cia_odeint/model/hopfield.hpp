#ifndef CIA_ODEINT_MODEL_HOPFIELD_HPP
#define CIA_ODEINT_MODEL_HOPFIELD_HPP

#include <cia_odeint/coupling/detail/source_couplings.hpp>
#include <cia_odeint/system/network_system.hpp>

namespace cia_odeint {

/// x_m' = -x_m + current + K w_m sum_l a_ml tanh(x_l)
template <class Real = double>
network_system<Real> hopfield(const network& links, double strength = 1, double current = 0,
                              normalisation rule = normalisation::node_count) {
    detail::require_finite(current, "the current");
    return make_system(links, make_dynamics<1, Real>([input = static_cast<Real>(current)](Real x) {
                           return input - x;
                       }),
                       detail::tanh_coupling<Real>(), strength, rule);
}

} // namespace cia_odeint

#endif
