#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_REMOTE_LINKS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_REMOTE_LINKS_HPP

#include <cia_odeint/detail/peers.hpp>
#include <cia_odeint/network/detail/form/ring_matrix.hpp>
#include <cia_odeint/network/detail/form/sparse_matrix.hpp>

#include <cstddef>
#include <functional>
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

/// Rows of the whole network, by their numbers among a process's own rows and then its ghosts.
struct gathered_rows {
    std::vector<node_index> numbers;
    std::shared_ptr<const halo> route;
};

/// What ties one process's rows of A to the other processes. Its plan holds the links among its
/// own nodes, and its share of every block and of the low-rank factors.
struct remote_links {
    std::shared_ptr<const peers> ranks;
    std::size_t first = 0; ///< The position of its first row in the whole network.
    std::size_t rows = 0;
    std::size_t share_id = 0; ///< Equal for networks whose nodes are dealt out alike.

    sparse_matrix sparse; ///< From ghosts to its rows.
    std::shared_ptr<const halo> sparse_halo;

    /// Collective: plans how to fetch the rows at these positions.
    std::function<gathered_rows(const std::vector<std::size_t>&)> gather;
    std::vector<std::size_t> bounds; ///< Process p has the positions from bounds[p] on.

    ring_matrix ring;        ///< The whole ring.
    gathered_rows ring_line; ///< The rows of `window_line(true)`.

    /// For each row, and a spare one; empty where it cannot be had without listing the links.
    std::vector<double> in_strength;

    /// The positions in its rows' windows, in order. If `folded`, the first of those that all the
    /// windows hold stands for them all, so the line is less than twice as long as its rows.
    std::vector<std::size_t> window_line(bool folded) const {
        std::vector<std::size_t> line;
        const std::size_t width = folded ? std::min(rows, ring.width()) : ring.width();
        for (std::size_t i = 0; rows > 0 && i + 1 < rows + width; ++i)
            line.push_back(ring.window_start(first + i + (i < rows ? 0 : ring.width() - width)));
        return line;
    }
};

} // namespace cia_odeint::detail

#endif
