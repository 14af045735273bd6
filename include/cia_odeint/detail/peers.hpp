#ifndef CIA_ODEINT_DETAIL_PEERS_HPP
#define CIA_ODEINT_DETAIL_PEERS_HPP

#include <cia_odeint/detail/function_ref.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// The processes that share one network. The core sees them only through this interface, and
/// `mpi/` implements it. All of them must make the collective calls in the same sequence.
class peers {
public:
    virtual ~peers() = default;

    virtual std::size_t total_nodes() const = 0;
    /// The user's number for one of this process's nodes.
    virtual std::size_t name_of(std::size_t local_node) const = 0;

    /// Collective, in place, and with the same result everywhere.
    virtual void sum(double* values, std::size_t count) const = 0;
    virtual void max(double* values, std::size_t count) const = 0;

    /// Collective. If `work` throws on one process, this throws on all, wherever they are in it.
    virtual void together(function_ref<void()> work) const = 0;
    /// Inside `together`: throws if another process has failed.
    virtual void check_others() const = 0;
};

/// Runs `work`, on all processes if there are several.
inline void together(const peers* ranks, function_ref<void()> work) {
    if (ranks != nullptr)
        ranks->together(work);
    else
        work();
}

} // namespace cia_odeint::detail

#endif
