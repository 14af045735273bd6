#ifndef CIA_ODEINT_NETWORK_RING_NETWORK_HPP
#define CIA_ODEINT_NETWORK_RING_NETWORK_HPP

#include <cia_odeint/network/block_network.hpp>

#include <cstddef>

namespace cia_odeint {

/// Nodes on a circle, each linked to the `reach` nearest on either side. An evaluation is O(N)
/// for any reach. Once the two sides meet, it is the complete graph.
network ring_network(std::size_t nodes, std::size_t reach, self_loops loops = self_loops::no);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/impl/ring_network.ipp>
#endif

#endif
