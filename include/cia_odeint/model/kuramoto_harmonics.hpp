#ifndef CIA_ODEINT_MODEL_KURAMOTO_HARMONICS_HPP
#define CIA_ODEINT_MODEL_KURAMOTO_HARMONICS_HPP

#include <cia_odeint/model/kuramoto.hpp>

#include <utility>
#include <vector>

namespace cia_odeint {

/// theta_m' = omega_m + K w_m sum_l a_ml h(theta_l - theta_m), for a Fourier series h.
template <class Real = double>
network_system<Real> kuramoto_harmonics(const network& links, std::vector<Real> omega,
                                        const fourier_series& h, double strength = 1,
                                        normalisation rule = normalisation::node_count) {
    return make_system(links, detail::rotation(std::move(omega), links),
                       fourier_difference_coupling<Real>(h), strength, rule);
}

} // namespace cia_odeint

#endif
