#ifndef CIA_ODEINT_NETWORK_RING_NETWORK_HPP
#define CIA_ODEINT_NETWORK_RING_NETWORK_HPP

#include <cia_odeint/network/block_network.hpp>

#include <cstddef>
#include <utility>

namespace cia_odeint {

/// Nodes on a circle, each linked to the `reach` nearest on either side. An evaluation is O(N)
/// for any reach. Once the two sides meet, it is the complete graph.
inline network ring_network(std::size_t nodes, std::size_t reach,
                            self_loops loops = self_loops::no) {
    if (reach >= nodes / 2)
        return complete_network(nodes, loops);
    detail::plan forms = detail::plan::empty(nodes);
    forms.ring = {nodes, reach, 1.0, loops == self_loops::yes ? 0.0 : -1.0};
    return detail::given_network(node_partition::from_sizes({}, nodes), std::move(forms), "a ring");
}

} // namespace cia_odeint

#endif
