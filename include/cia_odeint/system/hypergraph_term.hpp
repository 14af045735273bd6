#ifndef CIA_ODEINT_SYSTEM_HYPERGRAPH_TERM_HPP
#define CIA_ODEINT_SYSTEM_HYPERGRAPH_TERM_HPP

#include <cia_odeint/coupling/higher_order.hpp>
#include <cia_odeint/network/block_network.hpp>
#include <cia_odeint/network/hypergraph.hpp>
#include <cia_odeint/system/term.hpp>

#include <cstddef>
#include <vector>

namespace cia_odeint {

/// K w_m times the sum of sin(c_1 x_l1 + ... + c_n x_ln + c_(n+1) x_m) over the hyperedges of
/// n + 1 nodes that hold m, and over all orders of their other nodes. Hyperedges of other sizes are
/// left to other terms. w_m is 1 / N^n, 1, or one over the number of the node's summands.
template <class Real = double>
term<Real> couple(const hypergraph& edges, const std::vector<int>& weights, double strength = 1,
                  normalisation rule = normalisation::node_count, std::size_t component = 0);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/system/impl/hypergraph_term.ipp>
#endif

#endif
