#ifndef CIA_ODEINT_MODEL_KURAMOTO_HIGHER_ORDER_HPP
#define CIA_ODEINT_MODEL_KURAMOTO_HIGHER_ORDER_HPP

#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/system/hypergraph_term.hpp>

#include <utility>
#include <vector>

namespace cia_odeint {

/// theta_m' = omega_m + K w_m^n sum a_m,l1 ... a_m,ln sin(sum_k c_k theta_lk + c_(n+1) theta_m),
/// over all tuples of n partners, for the n + 1 `weights` c.
template <class Real = double>
network_system<Real> kuramoto_higher_order(const network& links, std::vector<Real> omega,
                                           double strength = 1,
                                           const std::vector<int>& weights = {1, -1, 1, -1},
                                           normalisation rule = normalisation::node_count) {
    return make_system(links, detail::rotation(std::move(omega), links),
                       higher_order_coupling<Real>(weights), strength, rule);
}

/// The same over the hyperedges of n + 1 nodes.
template <class Real = double>
network_system<Real> kuramoto_higher_order(const hypergraph& edges, std::vector<Real> omega,
                                           double strength = 1,
                                           const std::vector<int>& weights = {1, -1, 1, -1},
                                           normalisation rule = normalisation::node_count) {
    return make_system(detail::rotation(std::move(omega), edges.size()),
                       couple<Real>(edges, weights, strength, rule));
}

} // namespace cia_odeint

#endif
