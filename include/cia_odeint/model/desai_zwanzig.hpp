#ifndef CIA_ODEINT_MODEL_DESAI_ZWANZIG_HPP
#define CIA_ODEINT_MODEL_DESAI_ZWANZIG_HPP

#include <cia_odeint/coupling/polynomial_difference.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <type_traits>
#include <utility>

namespace cia_odeint {

/// x_m' = -V'(x_m) + K w_m sum_l a_ml (x_l - x_m), where `slope(x)` is V'(x).
template <class Real = double, class Slope,
          class = std::enable_if_t<std::is_invocable_v<const Slope&, Real>>>
network_system<Real> desai_zwanzig(const network& links, Slope slope, double strength = 1,
                                   normalisation rule = normalisation::node_count) {
    return make_system(
        links, make_dynamics<1, Real>([slope = std::move(slope)](Real x) { return -slope(x); }),
        diffusive_coupling<Real>(), strength, rule);
}

/// In the double well V = x^4 / 4 - x^2 / 2.
template <class Real = double>
network_system<Real> desai_zwanzig(const network& links, double strength = 1,
                                   normalisation rule = normalisation::node_count) {
    return desai_zwanzig<Real>(
        links, [](Real x) { return x * x * x - x; }, strength, rule);
}

} // namespace cia_odeint

#endif
