#ifndef CIA_ODEINT_SYSTEM_DETAIL_SUMMAND_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_SUMMAND_HPP

#include <cia_odeint/system/detail/interaction.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// One summand of a right-hand side.
template <class Real>
struct summand {
    std::size_t nodes;
    std::size_t dimension;              ///< The least that a node's state needs.
    std::shared_ptr<const void> source; ///< Identifies the network.
    std::shared_ptr<const distribution> scope;
    interaction_list<Real> fast;
    /// The direct sum for the marked nodes, or for all.
    std::function<interaction_list<Real>(const std::vector<bool>&)> direct;
};

} // namespace cia_odeint::detail

#endif
