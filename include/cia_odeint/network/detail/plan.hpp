#ifndef CIA_ODEINT_NETWORK_DETAIL_PLAN_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLAN_HPP

#include <cia_odeint/detail/node_order.hpp>
#include <cia_odeint/network/detail/form/block_matrix.hpp>
#include <cia_odeint/network/detail/form/dense_matrix.hpp>
#include <cia_odeint/network/detail/form/remote_links.hpp>
#include <cia_odeint/network/detail/form/ring_matrix.hpp>
#include <cia_odeint/network/detail/form/sparse_matrix.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// One way to write A: a sum of forms, most of them empty, on the nodes in one order.
struct plan {
    std::size_t size = 0;
    std::shared_ptr<const node_order> order = std::make_shared<node_order>();

    block_matrix blocks;
    ring_matrix ring;
    dense_matrix dense;
    dense_matrix left, right; ///< left * right^T

    /// Sums shared between rows. Each stage appends its rows to the table, after the nodes, and
    /// reads only the rows before its own.
    std::vector<sparse_matrix> shared;
    /// Always has `size` rows: its panels cut up the work of all forms.
    sparse_matrix sparse;

    /// Further plans, each in an order of its own.
    std::vector<std::shared_ptr<const plan>> addends;

    /// Null unless these are one process's rows of a distributed network.
    std::shared_ptr<const remote_links> remote;

    /// A plan of no links.
    static plan empty(std::size_t size) {
        require_node_count(size);
        plan result;
        result.size = size;
        result.sparse = sparse_matrix(size, size, [](entry_sink /*emit*/) {});
        return result;
    }

    std::size_t rank() const { return left.columns(); }

    std::shared_ptr<const peers> ranks() const { return remote ? remote->ranks : nullptr; }
    std::size_t total_size() const { return remote ? remote->ranks->total_nodes() : size; }

    /// The values that A v reads and adds.
    std::size_t terms() const {
        std::size_t count = sparse.entries() + size * (dense.columns() + 2 * rank());
        for (const sparse_matrix& stage : shared)
            count += stage.entries();
        for (std::size_t g = 0; g < blocks.groups(); ++g) {
            const std::size_t senders = blocks.weights.length(g);
            count += blocks.size_of(g) *
                         (1 + (senders > 0 ? 1U : 0U) + (blocks.diagonal[g] != 0 ? 1U : 0U)) +
                     (senders > 1 ? senders : 0);
        }
        count += ring.size * (ring.diagonal != 0 ? 5 : 4) + tile_count(ring.size);
        for (const auto& addend : addends)
            count += addend->terms() + size;
        return count;
    }

    std::size_t bytes() const {
        std::size_t count = order->bytes() + sparse.bytes() + dense.bytes() + left.bytes() +
                            right.bytes() + 20 * blocks.groups() + 12 * blocks.weights.entries();
        for (const sparse_matrix& stage : shared)
            count += stage.bytes();
        for (const auto& addend : addends)
            count += addend->bytes();
        return count + (remote ? remote->sparse.bytes() + 4 * remote->ring_line.numbers.size() +
                                     8 * remote->in_strength.size()
                               : 0);
    }
};

/// Besides its sparse entries.
inline bool has_only_blocks(const plan& matrix) {
    return matrix.ring.size == 0 && matrix.dense.columns() == 0 && matrix.rank() == 0 &&
           matrix.shared.empty() && matrix.addends.empty();
}

inline bool has_shared_sums(const plan& matrix) {
    return !matrix.shared.empty() ||
           std::any_of(matrix.addends.begin(), matrix.addends.end(),
                       [](const auto& addend) { return has_shared_sums(*addend); });
}

inline void require_undistributed(const plan& matrix, const char* what) {
    if (matrix.remote)
        fail(what, " is not available on a distributed network");
}

} // namespace cia_odeint::detail

#endif
