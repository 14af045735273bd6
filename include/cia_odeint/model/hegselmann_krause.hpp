#ifndef CIA_ODEINT_MODEL_HEGSELMANN_KRAUSE_HPP
#define CIA_ODEINT_MODEL_HEGSELMANN_KRAUSE_HPP

#include <cia_odeint/coupling/bounded_confidence.hpp>
#include <cia_odeint/system/network_system.hpp>

namespace cia_odeint {

/// x_m' = K w_m sum_l a_ml (x_l - x_m), over those l with |x_l - x_m| <= radius.
template <class Real = double>
network_system<Real> hegselmann_krause(const network& links, double strength = 1,
                                       double radius = 0.2,
                                       normalisation rule = normalisation::node_count) {
    return make_system(links, make_dynamics<1, Real>([](Real /*x*/) { return Real{0}; }),
                       bounded_confidence_coupling<Real>(radius), strength, rule);
}

} // namespace cia_odeint

#endif
