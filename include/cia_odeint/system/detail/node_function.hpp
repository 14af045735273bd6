#ifndef CIA_ODEINT_SYSTEM_DETAIL_NODE_FUNCTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_NODE_FUNCTION_HPP

#include <cia_odeint/system/detail/evaluation.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// The sums that a node function takes, by slot: row k of `values` is sum k.
template <class Real>
struct node_sums {
    const Real* values = nullptr;
    const Real* tangents = nullptr; ///< In a call with a direction.
    std::size_t pitch = 0;          ///< From row to row. Each may be read up to a whole tile.
};

/// F(x_m, u_m, t, m), or its derivative in a direction.
template <class Real>
class node_function {
public:
    virtual ~node_function() = default;

    /// Overwrites the outputs of the slots [first, last).
    virtual void assign(const evaluation<Real>& call, const node_sums<Real>& sums,
                        std::size_t first, std::size_t last) const = 0;

    /// Once for each system. Throws if it has parameters for another number of nodes.
    virtual void require_nodes(std::size_t /*nodes*/) const {}
    virtual std::vector<node_input> past_inputs() const { return {}; }
    /// Once for each call.
    virtual void require_unchanged() const {}
};

template <class Real>
struct dynamics_data {
    std::shared_ptr<const node_function<Real>> function;
    std::vector<bool> is_phase; ///< For each component.
    std::size_t sums = 0;

    std::size_t dimension() const { return is_phase.size(); }
};

} // namespace cia_odeint::detail

#endif
