#ifndef CIA_ODEINT_MPI_DETAIL_NETWORK_SHARE_HPP
#define CIA_ODEINT_MPI_DETAIL_NETWORK_SHARE_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/mpi/detail/ghost_form.hpp>
#include <cia_odeint/mpi/detail/ring_share_form.hpp>
#include <cia_odeint/network/detail/form/block_form.hpp>
#include <cia_odeint/network/detail/form/low_rank_form.hpp>
#include <cia_odeint/network/detail/given_network.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Turns one rank's rows of A into a network. Blocks and the ring are those of the whole network,
/// by position; the factors are the rank's own rows.
struct network_share {
    std::shared_ptr<mpi_peers> ranks;
    std::vector<std::size_t> offsets{0};
    block_matrix blocks = {}; ///< Its weights and diagonal; `offsets` stands for its own.
    ring_matrix ring = {};
    factor_pair factors = {};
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
        blocks.offsets.clear();
        for (const std::size_t offset : offsets)
            blocks.offsets.push_back(to_index(std::clamp(offset, first, first + size) - first));
        ranks->id = random_bits(order_id, ranks->members_id());
        for (const std::size_t bound : ranks->bounds)
            ranks->id = random_bits(ranks->id, bound);
        auto find_strengths = [strengths = in_strength(entries)](const auto& /*matrix*/) {
            if (!strengths)
                fail("normalisation::in_strength is not available on a distributed network of low "
                     "rank with negative factors");
            return *strengths;
        };

        std::vector<std::size_t> sizes;
        for (std::size_t g = 0; g < blocks.groups(); ++g)
            sizes.push_back(blocks.size_of(g));
        const node_partition groups =
            communities.value_or(node_partition::from_sizes(sizes, size - blocks.offsets.back()));

        plan forms = block_plan(size, std::make_shared<node_order>(), std::move(blocks));
        forms.scope = ranks;
        if (ring.size > 0)
            forms.add<ring_share_form>(ranks, ring);
        if (factors.rank() > 0)
            forms.add<low_rank_form>(size, std::move(factors));
        forms.add<ghost_form>(split_entries(entries));
        return given_network(groups, std::move(forms), "one rank's rows",
                             std::move(find_strengths));
    }

private:
    /// Collective.
    ghost_entries split_entries(function_ref<void(entry_sink)> entries) const {
        const std::size_t first = ranks->first();
        const std::size_t size = ranks->local_nodes();
        const auto is_own = [&](std::size_t position) { return position - first < size; };
        ghost_list ghosts;
        entries([&](std::size_t /*row*/, std::size_t position, double /*value*/) {
            if (!is_own(position))
                ghosts.add(position);
        });
        ghosts.finish();
        ghost_entries result;
        result.own = sparse_matrix(size, size, [&](entry_sink emit) {
            entries([&](std::size_t row, std::size_t position, double value) {
                if (is_own(position))
                    emit(row, position - first, value);
            });
        });
        result.foreign = sparse_matrix(size, ghosts.positions().size(), [&](entry_sink emit) {
            entries([&](std::size_t row, std::size_t position, double value) {
                if (!is_own(position))
                    emit(row, ghosts.number_of(position), value);
            });
        });
        result.halo = std::make_shared<mpi_halo>(ranks, ghosts);
        return result;
    }

    /// Collective. Empty where factors of both signs may cancel.
    std::optional<std::vector<double>> in_strength(function_ref<void(entry_sink)> entries) const {
        const std::size_t size = ranks->local_nodes();
        const std::size_t first = ranks->first();
        row_totals totals(size);
        add_block_totals(
            blocks, [&](std::size_t g) { return offsets[g + 1] - offsets[g]; }, node_order(),
            totals);
        for (std::size_t row = 0; ring.size > 0 && row < size; ++row)
            add_ring_totals(ring, row, totals);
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

        const auto& [left, right] = factors;
        const std::size_t rank = factors.rank();
        // Of each sending factor, and then of the negative entries.
        std::vector<double> sums(rank + 1);
        for (std::size_t k = 0; k < rank; ++k)
            for (std::size_t row = 0; row < size; ++row) {
                sums[k] += std::abs(right(row, k));
                sums[rank] += left(row, k) < 0 || right(row, k) < 0 ? 1 : 0;
            }
        ranks->sum(sums.data(), sums.size());
        for (std::size_t k = 0; k < rank; ++k)
            for (std::size_t row = 0; row < size; ++row)
                totals.strength[row] += std::abs(left(row, k)) * sums[k];
        if (rank > 1 && sums[rank] > 0)
            return std::nullopt;
        return std::move(totals.strength);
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
    const distribution& scope = distribution_of(links);
    if (scope.is_whole())
        fail("this network is not distributed");
    return static_cast<const mpi_peers&>(scope);
}

} // namespace cia_odeint::detail

#endif
