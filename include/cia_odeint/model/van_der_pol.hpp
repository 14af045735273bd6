#ifndef CIA_ODEINT_MODEL_VAN_DER_POL_HPP
#define CIA_ODEINT_MODEL_VAN_DER_POL_HPP

#include <cia_odeint/model/fitzhugh_nagumo.hpp>

namespace cia_odeint {

/// x' = x - x^3 / 3 + y and y' = -epsilon x, with diffusive coupling.
template <class Real = double>
network_system<Real> van_der_pol(const network& links, double strength = 1, double epsilon = 0.08,
                                 coupled_components coupled = coupled_components::both,
                                 normalisation rule = normalisation::node_count) {
    return fitzhugh_nagumo<Real>(links, strength, {epsilon, 0, 0, 0, coupled}, rule);
}

} // namespace cia_odeint

#endif
