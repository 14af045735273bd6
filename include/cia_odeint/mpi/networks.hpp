#ifndef CIA_ODEINT_MPI_NETWORKS_HPP
#define CIA_ODEINT_MPI_NETWORKS_HPP

#include <cia_odeint/mpi/detail/network_share.hpp>
#include <cia_odeint/network/block_network.hpp>
#include <cia_odeint/network/detail/block_weights.hpp>
#include <cia_odeint/network/detail/random_pairs.hpp>
#include <cia_odeint/network/low_rank_network.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <numeric>
#include <tuple>
#include <vector>

// Networks that no rank ever holds whole. Each function is collective, and returns a `network` of
// the rank's own nodes: a range of consecutive ones, with rank 0's first.
namespace cia_odeint {

namespace detail {

inline void set_groups(network_share& share, const std::vector<std::size_t>& sizes,
                       row_matrix weights, self_loops loops) {
    for (const std::size_t size : sizes) {
        if (size > share.ranks->total_nodes() - share.offsets.back())
            fail("the communities hold more than the ranks' ", share.ranks->total_nodes(),
                 " nodes");
        share.offsets.push_back(share.offsets.back() + size);
    }
    set_weights(share.blocks, std::move(weights), loops);
    // The ranks would otherwise exchange sums of different lengths or meanings.
    std::uint64_t hash = random_bits(share.blocks.weights.entries(), 0);
    for (const std::size_t offset : share.offsets)
        hash = random_bits(hash, offset);
    require_same_everywhere(*share.ranks, hash, "the communities");
}

inline network build_from_rows(network_share& share, std::vector<correction> rows) {
    const std::size_t first = share.ranks->first();
    const auto ends = [](const correction& c) { return std::tie(c.target, c.source); };
    for (const correction& c : rows)
        if (c.target < first || c.target - first >= share.ranks->local_nodes() ||
            c.source >= share.ranks->total_nodes() || !std::isfinite(c.weight))
            fail("the correction ", c.source, " -> ", c.target, " of weight ", c.weight,
                 " does not suit rank ", share.ranks->rank(), ", which has ",
                 share.ranks->local_nodes(), " of ", share.ranks->total_nodes(), " nodes from ",
                 first, " on");
    std::sort(rows.begin(), rows.end(),
              [&](const auto& a, const auto& b) { return ends(a) < ends(b); });
    const auto is_repeat = [&](const correction& a, const correction& b) {
        if (ends(a) == ends(b) && a.weight != b.weight)
            fail("the correction ", a.source, " -> ", a.target, " is given as both ", a.weight,
                 " and ", b.weight);
        return ends(a) == ends(b);
    };
    rows.erase(std::unique(rows.begin(), rows.end(), is_repeat), rows.end());
    return share.build([&](entry_sink emit) {
        for (const correction& c : rows)
            if (c.weight != 0)
                emit(c.target - first, c.source, c.weight);
    });
}

/// Each rank draws a share of the pairs, in rounds, and sends both ends to their owners.
inline network build_planted(network_share& share, std::uint64_t flips, std::uint64_t seed) {
    struct entry { // 12 bytes.
        node_index row;
        std::uint32_t low;
        std::uint32_t high;
    };
    constexpr std::uint64_t round = 1U << 18U;
    const mpi_peers& ranks = *share.ranks;
    const random_pairs pairs(ranks.total_nodes(), seed);
    std::deque<entry> own;
    for (std::uint64_t done = 0; done < flips; done += round * ranks.count()) {
        std::vector<std::vector<entry>> outgoing(ranks.count());
        const auto send = [&](std::size_t target, std::size_t source) {
            const std::size_t owner = ranks.owner_of(target);
            outgoing[owner].push_back({to_index(target - ranks.bounds[owner]),
                                       static_cast<std::uint32_t>(source),
                                       static_cast<std::uint32_t>(source >> 32U)});
        };
        const std::uint64_t from = std::min(flips, done + round * ranks.rank());
        pairs.for_each(from, std::min(flips, from + round), [&](std::size_t a, std::size_t b) {
            send(a, b);
            send(b, a);
        });
        for (const std::vector<entry>& list : exchange_lists(ranks, std::move(outgoing)))
            own.insert(own.end(), list.begin(), list.end());
    }
    return share.build([&, first = ranks.first()](entry_sink emit) {
        for (const entry& e : own) {
            const std::size_t source = std::size_t{e.high} << 32U | e.low;
            emit(e.row, source, share.group_of(source) == share.group_of(first + e.row) ? -1 : 1);
        }
    });
}

} // namespace detail

namespace mpi {

struct node_range {
    std::size_t first;
    std::size_t count;
};

/// This rank's nodes, where all get about equally many.
inline node_range even_share(const boost::mpi::communicator& world, std::size_t nodes) {
    const auto ranks = static_cast<std::size_t>(world.size());
    const auto rank = static_cast<std::size_t>(world.rank());
    return {rank * (nodes / ranks) + std::min(rank, nodes % ranks),
            nodes / ranks + (rank < nodes % ranks ? 1 : 0)};
}

/// The same network as the serial `planted_network`, on any number of ranks.
inline network planted_network(const boost::mpi::communicator& world,
                               const std::vector<std::size_t>& sizes, double flips_per_node,
                               std::uint64_t seed = 0) {
    return detail::distribute(world, [&](detail::network_share& share) {
        const std::size_t nodes = std::accumulate(sizes.begin(), sizes.end(), std::size_t{0});
        const std::uint64_t flips = detail::flipped_pairs(nodes, flips_per_node);
        share.ranks->deal(even_share(world, nodes).count);
        detail::set_groups(share, sizes, detail::unit_blocks(sizes.size()), self_loops::no);
        detail::require_same_everywhere(*share.ranks, detail::random_bits(seed, flips),
                                        "the flips and the seed");
        return detail::build_planted(share, flips, seed);
    });
}

/// From each rank's own rows. It has `local_nodes` nodes, and gives the corrections that act on
/// them, by the nodes' numbers in the whole network. The communities, of consecutive nodes from 0
/// on, are the same on all ranks; without any, the corrections are the links.
inline network block_network(const boost::mpi::communicator& world, std::size_t local_nodes,
                             const std::vector<std::size_t>& sizes,
                             std::vector<correction> rows = {}, self_loops loops = self_loops::no) {
    return detail::distribute(world, [&](detail::network_share& share) {
        share.ranks->deal(local_nodes);
        detail::set_groups(share, sizes, detail::unit_blocks(sizes.size()), loops);
        return detail::build_from_rows(share, std::move(rows));
    });
}

/// The same, where community h acts on g with `weights(g, h)`.
inline network population_network(const boost::mpi::communicator& world, std::size_t local_nodes,
                                  const std::vector<std::size_t>& sizes,
                                  const Eigen::MatrixXd& weights, std::vector<correction> rows = {},
                                  self_loops loops = self_loops::no) {
    return detail::distribute(world, [&](detail::network_share& share) {
        share.ranks->deal(local_nodes);
        detail::set_groups(share, sizes,
                           detail::block_weights(detail::columns_of(weights), sizes.size()), loops);
        return detail::build_from_rows(share, std::move(rows));
    });
}

/// A = receiving * sending^T, from the rank's own rows of both factors.
inline network low_rank_network(const boost::mpi::communicator& world,
                                const Eigen::MatrixXd& receiving, const Eigen::MatrixXd& sending) {
    return detail::distribute(world, [&](detail::network_share& share) {
        share.factors =
            detail::to_factors(detail::columns_of(receiving), detail::columns_of(sending));
        share.ranks->deal(static_cast<std::size_t>(receiving.rows()));
        detail::require_same_everywhere(*share.ranks, share.factors.rank(), "the factors' columns");
        return detail::build_from_rows(share, {});
    });
}

inline network ring_network(const boost::mpi::communicator& world, std::size_t nodes,
                            std::size_t reach, self_loops loops = self_loops::no) {
    return detail::distribute(world, [&](detail::network_share& share) {
        share.ranks->deal(even_share(world, nodes).count);
        detail::require_same_everywhere(*share.ranks, detail::random_bits(nodes, reach),
                                        "the ring's nodes and reach");
        if (reach >= nodes / 2)
            detail::set_groups(share, {nodes}, detail::unit_blocks(1), loops);
        else
            share.ring = {nodes, reach, 1.0, loops == self_loops::yes ? 0.0 : -1.0};
        return detail::build_from_rows(share, {});
    });
}

/// The numbers, in the whole network, of this rank's nodes. Its states and parameters are theirs.
inline std::vector<std::size_t> local_nodes(const network& links) {
    const detail::mpi_peers& ranks = detail::peers_of(links);
    std::vector<std::size_t> nodes(links.size());
    for (std::size_t node = 0; node < nodes.size(); ++node)
        nodes[node] = ranks.name_of(node);
    return nodes;
}

inline std::size_t total_nodes(const network& links) {
    return detail::peers_of(links).total_nodes();
}

/// The ghosts and shared sums that this rank has received for this network so far.
inline std::size_t bytes_received(const network& links) {
    return detail::peers_of(links).bytes_received;
}

/// Collective: runs the user's own `work`, and throws on all ranks if it throws on one. It may use
/// this network and its systems, but no other collective call.
template <class Work>
void together(const network& links, Work&& work) {
    detail::peers_of(links).together([&] { work(); });
}

} // namespace mpi

} // namespace cia_odeint

#endif
