#ifndef CIA_ODEINT_NETWORK_DETAIL_GIVEN_NETWORK_HPP
#define CIA_ODEINT_NETWORK_DETAIL_GIVEN_NETWORK_HPP

#include <cia_odeint/network/detail/network_data.hpp>
#include <cia_odeint/network/network.hpp>

#include <memory>
#include <utility>

namespace cia_odeint::detail {

template <class... Arguments>
network network_of(Arguments&&... arguments) {
    return access::make<network>(
        std::make_shared<network_data>(std::forward<Arguments>(arguments)...));
}

/// A network that is evaluated as it is described.
inline network given_network(node_partition communities, plan forms, const char* name,
                             network_data::strength_finder find_strengths = in_strengths) {
    const auto description = std::make_shared<const plan>(std::move(forms));
    plan_choice only;
    only.offer(plan_kind::given, name, description);
    return network_of(
        description, std::move(only),
        [communities = std::move(communities), description] {
            return stored_split(communities, description);
        },
        std::move(find_strengths));
}

} // namespace cia_odeint::detail

#endif
