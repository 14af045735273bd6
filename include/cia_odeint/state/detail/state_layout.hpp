#ifndef CIA_ODEINT_STATE_DETAIL_STATE_LAYOUT_HPP
#define CIA_ODEINT_STATE_DETAIL_STATE_LAYOUT_HPP

#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/detail/node_order.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// How a system keeps its state: `dimension()` numbers in each node's slot.
struct state_layout {
    std::size_t nodes = 0;
    std::vector<bool> is_phase; ///< For each component.
    std::shared_ptr<const node_order> order;
    std::weak_ptr<const void> network; ///< Only its identity matters.
    std::shared_ptr<const distribution> scope = undistributed();

    std::size_t dimension() const { return is_phase.size(); }
    std::size_t size() const { return nodes * dimension(); }

    /// The user's number for the node in a slot.
    std::size_t name_at(std::size_t slot) const { return scope->name_of(order->node_at(slot)); }

    /// Whether its system checks that it is finite. Only a system's calls can pass a failure on to
    /// other processes, so an algebra must not.
    bool is_checked_by_system() const { return !scope->is_whole(); }

    /// The sum over all nodes, from `part()`, which sums over those in the state.
    double total_of(function_ref<double()> part) const {
        double total = 0;
        scope->together([&] {
            total = part();
            scope->sum(&total, 1);
        });
        return total;
    }

    /// Whether something holds for any node, from whether it does for one in the state.
    bool holds_anywhere(bool here) const {
        return total_of([here] { return here ? 1.0 : 0.0; }) > 0;
    }

    bool is_for(const std::weak_ptr<const void>& other) const {
        return !network.owner_before(other) && !other.owner_before(network);
    }

    bool matches(const state_layout& other) const {
        return nodes == other.nodes && dimension() == other.dimension() && is_for(other.network) &&
               (order == other.order || (order->is_identity() && other.order->is_identity()));
    }
};

inline const distribution& scope_of(const state_layout* layout) {
    return layout != nullptr ? *layout->scope : *undistributed();
}

/// Null stands for a plain container, in the user's order.
inline bool same_layout(const state_layout* a, const state_layout* b) {
    return a == b || (a != nullptr && b != nullptr && a->matches(*b));
}

} // namespace cia_odeint::detail

#endif
