#ifndef CIA_ODEINT_MODEL_KURAMOTO_HPP
#define CIA_ODEINT_MODEL_KURAMOTO_HPP

#include <cia_odeint/coupling/fourier_difference.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

/// theta' = omega, for a network or a number of nodes.
template <class Real, class Nodes>
dynamics<Real> rotation(std::vector<Real> omega, const Nodes& nodes) {
    require_node_values(omega, nodes, "omega");
    return make_dynamics<1, Real>(
               [omega = std::move(omega)](Real, Real, std::size_t node) { return omega[node]; })
        .with_phases({0});
}

} // namespace detail

/// theta_m' = omega_m + K w_m sum_l a_ml sin(theta_l - theta_m - alpha)
template <class Real = double>
network_system<Real> kuramoto(const network& links, std::vector<Real> omega, double strength = 1,
                              double alpha = 0, normalisation rule = normalisation::node_count) {
    return make_system(links, detail::rotation(std::move(omega), links), sine_coupling<Real>(alpha),
                       strength, rule);
}

} // namespace cia_odeint

#endif
