#ifndef CIA_ODEINT_DETAIL_NODE_ORDER_HPP
#define CIA_ODEINT_DETAIL_NODE_ORDER_HPP

#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A permutation between the user's nodes and the positions at which the kernels keep them.
/// The identity stores nothing.
class node_order {
public:
    node_order() = default;

    explicit node_order(std::vector<node_index> nodes) {
        if (std::is_sorted(nodes.begin(), nodes.end()))
            return;
        nodes_ = std::move(nodes);
        positions_.resize(nodes_.size());
        for (std::size_t position = 0; position < nodes_.size(); ++position)
            positions_[nodes_[position]] = to_index(position);
    }

    bool is_identity() const { return nodes_.empty(); }
    std::size_t node_at(std::size_t position) const {
        return is_identity() ? position : nodes_[position];
    }
    std::size_t position_of(std::size_t node) const {
        return is_identity() ? node : positions_[node];
    }

    /// Null for the identity.
    const node_index* nodes() const { return is_identity() ? nullptr : nodes_.data(); }
    const node_index* positions() const { return is_identity() ? nullptr : positions_.data(); }

    std::size_t bytes() const { return 2 * sizeof(node_index) * nodes_.size(); }

private:
    std::vector<node_index> nodes_;
    std::vector<node_index> positions_;
};

} // namespace cia_odeint::detail

#endif
