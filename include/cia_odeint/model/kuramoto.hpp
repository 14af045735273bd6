#ifndef CIA_ODEINT_MODEL_KURAMOTO_HPP
#define CIA_ODEINT_MODEL_KURAMOTO_HPP

#include <cia_odeint/coupling/fourier_difference.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

template <class Real, class Links>
void require_frequencies(const std::vector<Real>& omega, const Links& links) {
    const peers* ranks = nullptr;
    if constexpr (std::is_same_v<Links, network>)
        ranks = access::data(links)->description->ranks().get();
    together(ranks, [&] {
        require_one_per_node(omega.size(), links.size(), "omega");
        require_all_finite(omega, "omega");
    });
}

/// theta' = omega, for the nodes of a network or a hypergraph.
template <class Real, class Links>
dynamics<Real> rotation(std::vector<Real> omega, const Links& links) {
    require_frequencies(omega, links);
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
