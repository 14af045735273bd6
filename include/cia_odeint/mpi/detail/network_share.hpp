#ifndef CIA_ODEINT_MPI_DETAIL_NETWORK_SHARE_HPP
#define CIA_ODEINT_MPI_DETAIL_NETWORK_SHARE_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/mpi/detail/mpi_halo.hpp>
#include <cia_odeint/network/network.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Collective.
inline gathered_rows gather_positions(const std::shared_ptr<const mpi_peers>& ranks,
                                      const std::vector<std::size_t>& positions) {
    const std::size_t first = ranks->first();
    const std::size_t size = ranks->local_nodes();
    const auto is_own = [&](std::size_t position) { return position - first < size; };
    ghost_list ghosts;
    for (const std::size_t position : positions)
        if (!is_own(position))
            ghosts.add(position);
    ghosts.finish();
    gathered_rows result;
    for (const std::size_t position : positions)
        result.numbers.push_back(
            to_index(is_own(position) ? position - first : size + ghosts.number_of(position)));
    result.route = std::make_shared<mpi_halo>(ranks, ghosts);
    return result;
}

/// Turns one rank's rows of A into a network. Blocks and the ring are those of the whole network,
/// by position; the factors are the rank's own rows.
struct network_share {
    std::shared_ptr<mpi_peers> ranks;
    std::vector<std::size_t> offsets{0};
    block_matrix blocks = {}; ///< Its weights and diagonal; `offsets` stands for its own.
    ring_matrix ring = {};
    dense_matrix left = {};
    dense_matrix right = {};
    std::optional<node_partition> communities = {}; ///< If they are not the groups of the blocks.
    std::size_t order_id = 0;

    std::size_t group_of(std::size_t position) const {
        return static_cast<std::size_t>(std::upper_bound(offsets.begin(), offsets.end(), position) -
                                        offsets.begin() - 1);
    }

    /// Collective. `entries` passes the same (own row, position, value) each time it runs.
    network build(function_ref<void(entry_sink)> entries) {
        const std::size_t first = ranks->first();
        const std::size_t size = ranks->local_nodes();
        const auto is_own = [&](std::size_t position) {
            return position >= first && position < first + size;
        };
        plan forms = plan::empty(size);
        blocks.offsets.clear();
        for (const std::size_t offset : offsets)
            blocks.offsets.push_back(to_index(std::clamp(offset, first, first + size) - first));

        auto remote = std::make_shared<remote_links>();
        remote->ranks = ranks;
        remote->first = first;
        remote->rows = size;
        remote->bounds = ranks->bounds;
        remote->gather = [owners = ranks](const std::vector<std::size_t>& positions) {
            return gather_positions(owners, positions);
        };
        remote->share_id = random_bits(order_id, ranks->members_id());
        for (const std::size_t bound : ranks->bounds)
            remote->share_id = random_bits(remote->share_id, bound);
        remote->in_strength = in_strength(entries);

        ghost_list ghosts;
        entries([&](std::size_t /*row*/, std::size_t position, double /*value*/) {
            if (!is_own(position))
                ghosts.add(position);
        });
        ghosts.finish();
        forms.sparse = sparse_matrix(size, size, [&](entry_sink emit) {
            entries([&](std::size_t row, std::size_t position, double value) {
                if (is_own(position))
                    emit(row, position - first, value);
            });
        });
        remote->sparse = sparse_matrix(size, ghosts.positions().size(), [&](entry_sink emit) {
            entries([&](std::size_t row, std::size_t position, double value) {
                if (!is_own(position))
                    emit(row, ghosts.number_of(position), value);
            });
        });
        remote->sparse_halo = std::make_shared<mpi_halo>(ranks, ghosts);
        remote->ring = ring;
        if (ring.size > 0)
            remote->ring_line = remote->gather(remote->window_line(true));

        std::vector<std::size_t> sizes;
        for (std::size_t g = 0; g < blocks.groups(); ++g)
            sizes.push_back(blocks.size_of(g));
        const node_partition groups =
            communities.value_or(node_partition::from_sizes(sizes, size - blocks.offsets.back()));
        forms.blocks = std::move(blocks);
        forms.left = std::move(left);
        forms.right = std::move(right);
        forms.remote = std::move(remote);
        return given_network(groups, std::move(forms), "one rank's rows");
    }

private:
    /// Collective. Empty where factors of both signs may cancel.
    std::vector<double> in_strength(function_ref<void(entry_sink)> entries) const {
        const std::size_t size = ranks->local_nodes();
        const std::size_t first = ranks->first();
        row_totals totals(size + 1);
        add_block_totals(
            blocks, [&](std::size_t g) { return offsets[g + 1] - offsets[g]; }, node_order(),
            totals);
        for (std::size_t row = 0; ring.size > 0 && row < size; ++row)
            totals.add_ring(row, ring);
        entries([&](std::size_t row, std::size_t position, double value) {
            const std::size_t g = blocks.group_of(row);
            const double base = g == blocks.groups()
                                    ? 0
                                    : blocks.weight(g, group_of(position)) +
                                          (position == first + row ? blocks.diagonal[g] : 0);
            totals.change(row, base + ring.coefficient(first + row, position), value);
        });
        for (std::size_t row = 0; row < size; ++row)
            totals.strength[row] = totals.links[row] == 0 ? 0 : totals.strength[row];

        const std::size_t rank = left.columns();
        std::vector<double> sums(rank +
                                 1); // Of each sending factor, and then of the negative entries.
        for (std::size_t k = 0; k < rank; ++k)
            for (std::size_t row = 0; row < size; ++row) {
                sums[k] += std::abs(right(row, k));
                sums[rank] += left(row, k) < 0 || right(row, k) < 0 ? 1 : 0;
            }
        ranks->sum(sums.data(), sums.size());
        for (std::size_t k = 0; k < rank; ++k)
            for (std::size_t row = 0; row < size; ++row)
                totals.strength[row] += std::abs(left(row, k)) * sums[k];
        return rank > 1 && sums[rank] > 0 ? std::vector<double>() : std::move(totals.strength);
    }
};

/// Collective: runs `make(share)` so that an error on one rank reaches all.
inline network distribute(const boost::mpi::communicator& world,
                          function_ref<network(network_share&)> make) {
    network_share share{std::make_shared<mpi_peers>(world)};
    std::optional<network> result;
    share.ranks->together([&] { result = make(share); });
    return *result;
}

inline const mpi_peers& peers_of(const network& links) {
    const auto& remote = access::data(links)->description->remote;
    if (!remote)
        fail("this network is not distributed");
    return static_cast<const mpi_peers&>(*remote->ranks);
}

} // namespace cia_odeint::detail

#endif
