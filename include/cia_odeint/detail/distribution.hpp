#ifndef CIA_ODEINT_DETAIL_DISTRIBUTION_HPP
#define CIA_ODEINT_DETAIL_DISTRIBUTION_HPP

#include <cia_odeint/detail/error.hpp>
#include <cia_odeint/detail/function_ref.hpp>

#include <cstddef>
#include <memory>

namespace cia_odeint::detail {

/// Where the nodes of a network or a state are: the core's only seam to `mpi`, which derives from
/// it. This base has all nodes in one process, so that callers need no case for that.
///
/// All processes must make the collective calls in the same sequence.
class distribution {
public:
    virtual ~distribution() = default;

    /// Whether this process has all nodes, and there is no other.
    virtual bool is_whole() const { return true; }
    /// Equal for networks whose nodes are dealt out alike.
    virtual std::size_t deal_id() const { return 0; }

    /// The number of all nodes, of which this process has `here`.
    virtual std::size_t total(std::size_t here) const { return here; }
    /// The position of this process's first node among all.
    virtual std::size_t first() const { return 0; }

    /// The user's number for one of this process's nodes.
    virtual std::size_t name_of(std::size_t node) const { return node; }

    /// Collective, in place, and with the same result everywhere.
    virtual void sum(double* /*values*/, std::size_t /*count*/) const {}
    virtual void max(double* /*values*/, std::size_t /*count*/) const {}

    /// Collective. If `work` throws on one process, this throws on all, wherever they are in it.
    virtual void together(function_ref<void()> work) const { work(); }
    /// Inside `together`: throws if another process has failed.
    virtual void check_others() const {}

    /// Collective.
    bool anywhere(bool here) const {
        double found = here ? 1 : 0;
        max(&found, 1);
        return found > 0;
    }

    void require_whole(const char* what) const {
        if (!is_whole())
            fail(what, " is not available on a distributed network");
    }
};

inline const std::shared_ptr<const distribution>& undistributed() {
    static const auto one = std::make_shared<const distribution>();
    return one;
}

} // namespace cia_odeint::detail

#endif
