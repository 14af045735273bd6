#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_REMOTE_LINKS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_REMOTE_LINKS_HPP

#include <cia_odeint/detail/peers.hpp>
#include <cia_odeint/network/detail/form/ring_matrix.hpp>
#include <cia_odeint/network/detail/form/sparse_matrix.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// A planned exchange: each process gets copies, its ghosts, of some rows of the others' tables.
class halo {
public:
    virtual ~halo() = default;

    virtual std::size_t ghosts() const = 0;

    /// Collective. `meanwhile` runs while the rows travel.
    virtual void exchange(const void* rows, std::size_t row_bytes, void* ghosts,
                          function_ref<void()> meanwhile) const = 0;
};

/// What ties one process's rows of A to the other processes. Its plan holds the links among its
/// own nodes, and its share of every block and of the low-rank factors.
struct remote_links {
    std::shared_ptr<const peers> ranks;
    std::size_t first = 0;    ///< The position of its first row in the whole network.
    std::size_t share_id = 0; ///< Equal for networks whose nodes are dealt out alike.

    sparse_matrix sparse; ///< From ghosts to its rows.
    std::shared_ptr<const halo> sparse_halo;

    /// The whole ring. A row's window is the difference of the prefix sums at its two `ends`, which
    /// number the process's own rows and then the ghosts.
    ring_matrix ring;
    std::vector<node_index> ring_ends;
    std::shared_ptr<const halo> ring_halo;
    std::size_t rank = 0;
    std::size_t rank_count = 1;

    /// For each row, and a spare one; empty where it cannot be had without listing the links.
    std::vector<double> in_strength;
};

} // namespace cia_odeint::detail

#endif
