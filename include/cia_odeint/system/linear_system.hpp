#ifndef CIA_ODEINT_SYSTEM_LINEAR_SYSTEM_HPP
#define CIA_ODEINT_SYSTEM_LINEAR_SYSTEM_HPP

#include <cia_odeint/coupling/detail/source_couplings.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <vector>

namespace cia_odeint {

/// v' = A v. Call it as `system(v, product, 0)` to multiply many vectors without allocating.
template <class Real = double>
network_system<Real> linear_system(const network& links) {
    return make_system(links, make_dynamics<1, Real>([](Real /*v*/) { return Real{0}; }),
                       detail::identity_coupling<Real>(), 1, normalisation::none);
}

/// A v, by the network's plan. Both vectors are in the user's order.
template <class Real>
std::vector<Real> operator*(const network& links, const std::vector<Real>& v) {
    const network_system<Real> system = linear_system<Real>(links);
    network_state<Real> product = make_state(system);
    system(make_state(system, v), product, 0);
    return product.to_vector();
}

} // namespace cia_odeint

#endif
