#ifndef CIA_ODEINT_OBSERVE_DETAIL_COMPONENT_READER_HPP
#define CIA_ODEINT_OBSERVE_DETAIL_COMPONENT_READER_HPP

#include <cia_odeint/state/detail/state_view.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// One component of a state, by the user's node.
template <class Real>
class component_reader {
public:
    component_reader(const state_view<const Real>& state, std::size_t nodes, std::size_t component)
        : order_(state.layout != nullptr ? state.layout->order.get() : nullptr) {
        const std::size_t dimension = nodes == 0 ? component + 1 : state.size / nodes;
        if (dimension * nodes != state.size || component >= dimension ||
            (state.layout != nullptr && state.layout->nodes != nodes))
            fail("a state of ", state.size, " values has no component ", component, " for each of ",
                 nodes, " nodes");
        const bool by_component = is_by_component(state, nodes);
        values_ = nodes == 0 ? nullptr : state.values + component * (by_component ? nodes : 1);
        stride_ = by_component ? 1 : dimension;
    }

    double in_slot(std::size_t slot) const { return static_cast<double>(values_[slot * stride_]); }
    double operator()(std::size_t node) const {
        return in_slot(order_ != nullptr ? order_->position_of(node) : node);
    }

private:
    const node_order* order_;
    const Real* values_;
    std::size_t stride_;
};

} // namespace cia_odeint::detail

#endif
