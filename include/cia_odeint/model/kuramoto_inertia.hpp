#ifndef CIA_ODEINT_MODEL_KURAMOTO_INERTIA_HPP
#define CIA_ODEINT_MODEL_KURAMOTO_INERTIA_HPP

#include <cia_odeint/model/kuramoto.hpp>

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint {

/// theta_m'' = omega_m - damping theta_m' + K w_m sum_l a_ml sin(theta_l - theta_m), as a
/// first-order system on (theta, velocity). For symplectic steppers, see `hamiltonian_mean_field`.
template <class Real = double>
network_system<Real> kuramoto_inertia(const network& links, std::vector<Real> omega,
                                      double strength = 1, double damping = 0,
                                      normalisation rule = normalisation::node_count) {
    detail::require_node_values(omega, links, "omega");
    detail::require_finite(damping, "the damping");
    const auto own =
        make_dynamics<2, Real>([omega = std::move(omega), friction = static_cast<Real>(damping)](
                                   const std::array<Real, 2>& x, Real /*t*/, std::size_t node) {
            return std::array<Real, 2>{x[1], omega[node] - friction * x[1]};
        });
    return make_system(links, own.with_phases({0}), sine_coupling<Real>().acting_on({1}), strength,
                       rule);
}

} // namespace cia_odeint

#endif
