#ifndef CIA_ODEINT_MODEL_KURAMOTO_HPP
#define CIA_ODEINT_MODEL_KURAMOTO_HPP

#include <cia_odeint/coupling/fourier_difference.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint {

/// g = sin(x_l - x_m - lag)
template <class Real = double>
coupling<Real> sine_coupling(double lag = 0) {
    detail::require_finite(lag, "the phase lag alpha");
    return detail::harmonic_coupling<Real>([lag](double d) { return std::sin(d - lag); },
                                           {{std::cos(lag)}, {-std::sin(lag)}});
}

namespace detail {

template <class Real>
void require_frequencies(const std::vector<Real>& omega, std::size_t nodes) {
    require_one_per_node(omega.size(), nodes, "omega");
    require_all_finite(omega, "omega");
}

/// theta' = omega
template <class Real>
dynamics<Real> rotation(std::vector<Real> omega, std::size_t nodes) {
    require_frequencies(omega, nodes);
    return make_dynamics<1, Real>(
               [omega = std::move(omega)](Real, Real, std::size_t node) { return omega[node]; })
        .with_phases({0});
}

} // namespace detail

/// theta_m' = omega_m + K w_m sum_l a_ml sin(theta_l - theta_m - alpha)
template <class Real = double>
network_system<Real> kuramoto(const network& links, std::vector<Real> omega, double strength = 1,
                              double alpha = 0, normalisation rule = normalisation::node_count) {
    return make_system(links, detail::rotation(std::move(omega), links.size()),
                       sine_coupling<Real>(alpha), strength, rule);
}

} // namespace cia_odeint

#endif
