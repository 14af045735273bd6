#ifndef CIA_ODEINT_NETWORK_IMPL_RING_NETWORK_IPP
#define CIA_ODEINT_NETWORK_IMPL_RING_NETWORK_IPP

#include <cia_odeint/network/detail/form/ring_form.hpp>
#include <cia_odeint/network/detail/given_network.hpp>
#include <cia_odeint/network/ring_network.hpp>

#include <cstddef>
#include <utility>

namespace cia_odeint {

CIA_ODEINT_INLINE network ring_network(std::size_t nodes, std::size_t reach, self_loops loops) {
    if (reach >= nodes / 2)
        return complete_network(nodes, loops);
    detail::plan forms(nodes);
    forms.add<detail::ring_form>(
        detail::ring_matrix{nodes, reach, 1.0, loops == self_loops::yes ? 0.0 : -1.0});
    return detail::given_network(node_partition::from_sizes({}, nodes), std::move(forms), "a ring");
}

} // namespace cia_odeint

#endif
