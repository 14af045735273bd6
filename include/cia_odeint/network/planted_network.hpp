#ifndef CIA_ODEINT_NETWORK_PLANTED_NETWORK_HPP
#define CIA_ODEINT_NETWORK_PLANTED_NETWORK_HPP

#include <cia_odeint/network/block_network.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace cia_odeint {

/// The paper's benchmark: complete blocks of these sizes without self-loops, numbered block by
/// block, in which `flips_per_node * N / 2` distinct random pairs are then flipped.
/// Time and memory are O(N * flips_per_node).
network planted_network(const std::vector<std::size_t>& sizes, double flips_per_node,
                        std::uint64_t seed = 0);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/impl/planted_network.ipp>
#endif

#endif
