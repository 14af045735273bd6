#ifndef CIA_ODEINT_NETWORK_BLOW_UP_HPP
#define CIA_ODEINT_NETWORK_BLOW_UP_HPP

#include <cia_odeint/network/block_network.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace cia_odeint {

struct blown_up_network {
    cia_odeint::network network;
    std::vector<std::size_t> originals; ///< The node that each node copies.
};

/// Grows a network of N0 nodes to `nodes`, keeping its blocks. The first N0 nodes are the
/// originals, and each further one copies a random original. A correction between two originals
/// is kept between each pair of their copies with probability N0 / N, so corrections, and time,
/// are linear in N. A symmetric network stays symmetric. Self-loops follow the blocks alone.
blown_up_network blow_up(const network& original, std::size_t nodes, std::uint64_t seed = 0);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/impl/blow_up.ipp>
#endif

#endif
