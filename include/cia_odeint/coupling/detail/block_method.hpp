#ifndef CIA_ODEINT_COUPLING_DETAIL_BLOCK_METHOD_HPP
#define CIA_ODEINT_COUPLING_DETAIL_BLOCK_METHOD_HPP

#include <cia_odeint/coupling/detail/expansion.hpp>
#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/detail/typical_state.hpp>

#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Groups of consecutive nodes, and the complete blocks between them.
template <class Real>
struct block_job {
    const std::vector<node_index>& offsets;
    const row_matrix& weights; ///< Receiving group by sending group.
    const Real* states;        ///< Node by node: the inputs, then their tangents if any.
    double* sums;              ///< Likewise, the outputs.
    bool tangent;
    const state_range* ranges;
    std::size_t threads;
    const distribution& scope;

    std::size_t groups() const { return offsets.size() - 1; }

    /// Whether `states` has all members of the groups. If not, the others count only in totals.
    bool has_all_members() const { return scope.is_whole(); }
    /// Makes sums over the members in `states` into totals over all.
    void complete(double* partial, std::size_t count) const { scope.sum(partial, count); }
    /// The same for means, in rows of a weight and `width - 1` values.
    void complete_means(std::vector<double>& rows, std::size_t width) const {
        average_over(scope, rows, width);
    }
};

/// Sums g over complete blocks without features for the network to sum, where those would be too
/// many or do not exist. It requires g(x, x) = 0, so self-loops do not matter.
template <class Real>
class block_method {
public:
    virtual ~block_method() = default;

    /// For planning: the loads' worth of time for a block between groups of these sizes.
    virtual double block_cost(double receivers, double senders) const = 0;
    /// Whether it reads a job's `ranges`.
    virtual bool needs_ranges() const { return true; }
    /// Whether it needs each member's state, where totals would not do.
    virtual bool needs_all_members() const { return true; }

    virtual void add_blocks(const block_job<Real>& job) const = 0;
};

} // namespace cia_odeint::detail

#endif
