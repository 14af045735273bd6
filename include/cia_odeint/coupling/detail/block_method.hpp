#ifndef CIA_ODEINT_COUPLING_DETAIL_BLOCK_METHOD_HPP
#define CIA_ODEINT_COUPLING_DETAIL_BLOCK_METHOD_HPP

#include <cia_odeint/coupling/detail/expansion.hpp>
#include <cia_odeint/detail/link_list.hpp>
#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/detail/typical_state.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// Groups of consecutive nodes, and the complete blocks between them.
template <class Real>
struct block_job {
    const std::vector<node_index>& offsets;
    const row_matrix& weights;           ///< Receiving group by sending group.
    const std::vector<double>& diagonal; ///< What each group adds to its a_mm.
    std::size_t inputs;
    const Real* states; ///< Node by node: the inputs, then their tangents if any.
    double* sums;       ///< Likewise, the outputs.
    bool tangent;
    const state_range* ranges;
    std::size_t threads;
    /// Where it is not whole, the groups have further members, which count only in totals.
    const distribution& scope;
    link_queue& links; ///< For those that need g itself.
    double* errors;    ///< Node by node: bounds on the outputs' errors, if it `needs_audit`.

    std::size_t groups() const { return offsets.size() - 1; }
};

struct kernel_value {
    double phi = 0;
    double doubt = 0; ///< How far the rounding of the distance may move it, as at a cut-off.
};

/// Sums g over complete blocks without features for the network to sum, where those would be too
/// many or do not exist.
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

    /// Whether a term that is no link may dwarf those that are.
    virtual bool needs_audit() const { return false; }

    /// For one link of a g = phi h, whose tolerance counts h at its usual size. It writes h.
    virtual kernel_value split_link(const Real* /*sender*/, const Real* /*receiver*/,
                                    double* /*h*/) const {
        return {};
    }

    /// How it runs, if there is more than one way.
    virtual std::string describe() const { return {}; }

    virtual void add_blocks(const block_job<Real>& job) const = 0;
};

} // namespace cia_odeint::detail

#endif
