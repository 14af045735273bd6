#ifndef CIA_ODEINT_MPI_SCATTER_HPP
#define CIA_ODEINT_MPI_SCATTER_HPP

#include <cia_odeint/mpi/networks.hpp>
#include <cia_odeint/network/detail/form/addend_form.hpp>
#include <cia_odeint/network/detail/pair_plan.hpp>
#include <cia_odeint/state/network_state.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

// Between one rank, the root, that holds a whole network or state, and all. Each is collective.
namespace cia_odeint {

namespace detail {

inline std::size_t checked_root(const mpi_peers& ranks, int root) {
    if (root < 0 || root >= ranks.world.size())
        fail("there is no rank ", root, " among ", ranks.count());
    require_same_everywhere(ranks, static_cast<std::size_t>(root), "the root");
    return static_cast<std::size_t>(root);
}

/// The planner's choice if it can be distributed, and otherwise the communities and corrections.
inline std::shared_ptr<const plan> plan_to_scatter(const network& whole) {
    const network_data& data = *access::data(whole);
    data.description->scope->require_whole("scattering");
    if (data.description->find<addend_form>() != nullptr)
        fail("a sum of networks cannot be scattered");
    for (const auto& matrix : {data.plans.best(2), data.description})
        if (matrix->all_forms([&](const form& one) {
                const auto* ring = matrix->find<ring_form>();
                return &one == matrix->find<block_form>() || &one == matrix->find<sparse_form>() ||
                       &one == matrix->find<low_rank_form>() ||
                       (&one == ring && ring->ring.absent.empty());
            }))
            return matrix;
    return listed_plan(data.description);
}

inline const factor_pair& factors_of(const plan& matrix) {
    static const factor_pair none;
    const factor_pair* found = matrix.find<low_rank_form>();
    return found != nullptr ? *found : none;
}

/// Cuts the rows into ranges of equal cost, which is in loads: a node's own work, and its entries.
inline std::vector<std::size_t> balanced_counts(const plan& matrix, std::size_t ranks) {
    std::vector<std::size_t> costs(matrix.size, 4 + factors_of(matrix).rank());
    entries_of(matrix).for_each_entry([&](std::size_t row, std::size_t, double) { ++costs[row]; });
    const double total = std::accumulate(costs.begin(), costs.end(), 0.0);
    std::vector<std::size_t> counts(ranks);
    double before = 0;
    for (const std::size_t cost : costs) {
        ++counts[static_cast<std::size_t>((before + to_double(cost) / 2) / total *
                                          to_double(ranks))];
        before += to_double(cost);
    }
    return counts;
}

class network_scatter {
public:
    network_scatter(network_share& share, const std::optional<network>& whole, int root)
        : share_(share), ranks_(*share.ranks), root_(checked_root(ranks_, root)), whole_(whole) {
        if (ranks_.rank() == root_ && !whole)
            fail("rank ", root, " is the root, but has no network to scatter");
        if (ranks_.rank() == root_)
            matrix_ = plan_to_scatter(*whole);
    }

    network run() {
        ranks_.deal(shared(balanced_counts(*matrix_, ranks_.count()))[ranks_.rank()]);
        share_forms();
        share_nodes();
        return build_from_rows(share_, dealt<correction>([&](auto&& send) {
                                   entries_of(*matrix_).for_each_entry(
                                       [&](std::size_t row, std::size_t column, double value) {
                                           send(row, correction{column, row, value});
                                       });
                               }));
    }

private:
    template <class T>
    std::vector<T> shared(const std::vector<T>& list) const {
        return broadcast_list(ranks_, list, root_);
    }

    /// This rank's part of what `generate(send)` passes to `send(row, item)` on the root.
    template <class T, class Generate>
    std::vector<T> dealt(Generate&& generate) const {
        std::vector<std::vector<T>> outgoing(ranks_.count());
        generate([&](std::size_t row, const T& item) {
            outgoing[ranks_.owner_of(row)].push_back(item);
        });
        return std::move(exchange_lists(ranks_, std::move(outgoing))[root_]);
    }

    template <class T, class Value>
    std::vector<T> dealt_by_row(std::size_t width, Value&& value) const {
        return dealt<T>([&](auto&& send) {
            for (std::size_t row = 0; row < matrix_->size; ++row)
                for (std::size_t k = 0; k < width; ++k)
                    send(row, value(row, k));
        });
    }

    void share_forms() {
        const block_matrix& blocks = blocks_of(*matrix_);
        share_.offsets =
            shared(std::vector<std::size_t>(blocks.offsets.begin(), blocks.offsets.end()));
        share_.blocks.weights = {shared(blocks.weights.begin), shared(blocks.weights.column),
                                 shared(blocks.weights.values)};
        share_.blocks.diagonal = shared(blocks.diagonal);
        const auto* windows = matrix_->find<ring_form>();
        const ring_matrix ring = windows != nullptr ? windows->ring : ring_matrix();
        const std::vector<std::size_t> extent = shared(std::vector{ring.size, ring.reach});
        const std::vector<double> weights = shared(std::vector{ring.weight, ring.diagonal});
        share_.ring = {extent[0], extent[1], weights[0], weights[1]};
        const factor_pair& factors = factors_of(*matrix_);
        const std::size_t rank = shared(std::vector{factors.rank()})[0];
        for (const auto& [own, whole] : {std::pair(&share_.factors.left, &factors.left),
                                         {&share_.factors.right, &factors.right}}) {
            const std::vector<double> values = dealt_by_row<double>(rank, *whole);
            *own = dense_matrix(ranks_.local_nodes(), rank);
            for (std::size_t i = 0; i < values.size(); ++i)
                (*own)(i / rank, i % rank) = values[i];
        }
    }

    void share_nodes() {
        const node_order& order = *matrix_->order;
        const node_partition communities =
            ranks_.rank() == root_ ? whole_->communities() : node_partition::from_sizes({});
        const std::vector<std::size_t> labels = communities.labels();
        std::size_t order_id = 0;
        for (std::size_t row = 0; !order.is_identity() && row < matrix_->size; ++row)
            order_id = random_bits(order_id, order.node_at(row));
        const std::vector<std::size_t> facts =
            shared(std::vector{order_id, communities.community_count()});
        share_.order_id = facts[0];
        ranks_.names = dealt_by_row<std::size_t>(
            1, [&](std::size_t row, std::size_t) { return order.node_at(row); });
        share_.communities = access::make<node_partition>(
            dealt_by_row<std::size_t>(
                1, [&](std::size_t row, std::size_t) { return labels[order.node_at(row)]; }),
            facts[1]);
    }

    network_share& share_;
    mpi_peers& ranks_;
    std::size_t root_;
    const std::optional<network>& whole_;
    // The other ranks deal out an empty one.
    std::shared_ptr<const plan> matrix_ = std::make_shared<plan>(0);
};

/// On the root, each rank's nodes; elsewhere, empty lists.
inline std::vector<std::vector<std::size_t>> nodes_on_root(const network& links, std::size_t root) {
    std::vector<std::vector<std::size_t>> outgoing(root + 1);
    outgoing[root] = mpi::local_nodes(links);
    return exchange_lists(peers_of(links), std::move(outgoing));
}

} // namespace detail

namespace mpi {

/// Deals out the root's network so that the ranks have equal work. `whole` is ignored on the
/// others.
inline network scatter_network(const boost::mpi::communicator& world,
                               const std::optional<network>& whole, int root = 0) {
    return detail::distribute(world, [&](detail::network_share& share) {
        return detail::network_scatter(share, whole, root).run();
    });
}

/// This rank's part of the root's values, which are in the user's order, equally many for each
/// node.
template <class Real>
std::vector<Real> scatter_values(const network& links, const std::vector<Real>& whole,
                                 int root = 0) {
    const detail::mpi_peers& ranks = detail::peers_of(links);
    std::vector<Real> own;
    ranks.together([&] {
        const std::size_t sender = detail::checked_root(ranks, root);
        const std::size_t width = whole.size() / std::max<std::size_t>(1, ranks.total_nodes());
        if (ranks.rank() == sender && (width * ranks.total_nodes() != whole.size() ||
                                       (whole.empty() && ranks.total_nodes() > 0)))
            detail::fail(whole.size(), " values cannot be shared among ", ranks.total_nodes(),
                         " nodes");
        std::vector<std::vector<Real>> outgoing;
        for (const std::vector<std::size_t>& nodes : detail::nodes_on_root(links, sender)) {
            std::vector<Real>& part = outgoing.emplace_back();
            for (const std::size_t node : nodes)
                part.insert(part.end(), whole.data() + node * width,
                            whole.data() + (node + 1) * width);
        }
        own = std::move(detail::exchange_lists(ranks, std::move(outgoing))[sender]);
    });
    return own;
}

/// All ranks' values on the root, in the user's order; empty on the others.
template <class Real>
std::vector<Real> gather_values(const network& links, const std::vector<Real>& own, int root = 0) {
    const detail::mpi_peers& ranks = detail::peers_of(links);
    std::vector<Real> whole;
    ranks.together([&] {
        const std::size_t receiver = detail::checked_root(ranks, root);
        double widest =
            links.size() > 0 ? detail::to_double(own.size()) / detail::to_double(links.size()) : 0;
        ranks.max(&widest, 1);
        const auto width = static_cast<std::size_t>(widest);
        if (own.size() != width * links.size())
            detail::fail("rank ", ranks.rank(), " has ", own.size(), " values for ", links.size(),
                         " nodes, not ", width, " for each");
        const auto nodes = detail::nodes_on_root(links, receiver);
        std::vector<std::vector<Real>> outgoing(receiver + 1);
        outgoing[receiver] = own;
        const auto parts = detail::exchange_lists(ranks, std::move(outgoing));
        whole.resize(ranks.rank() == receiver ? width * ranks.total_nodes() : 0);
        for (std::size_t r = 0; r < parts.size(); ++r)
            for (std::size_t i = 0; i < parts[r].size(); ++i)
                whole[nodes[r][i / width] * width + i % width] = parts[r][i];
    });
    return whole;
}

template <class Real>
std::vector<Real> gather_values(const network& links, const network_state<Real>& x, int root = 0) {
    return gather_values(links, x.to_vector(), root);
}

} // namespace mpi

} // namespace cia_odeint

#endif
