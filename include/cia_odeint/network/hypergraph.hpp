#ifndef CIA_ODEINT_NETWORK_HYPERGRAPH_HPP
#define CIA_ODEINT_NETWORK_HYPERGRAPH_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/partition/node_partition.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

/// A set of distinct nodes, in any order.
using hyperedge = std::vector<std::size_t>;

/// Complete blocks, in which every set of nodes is a hyperedge, with listed hyperedges added or
/// removed. A hyperedge that is listed twice counts once. Copies share their data.
class hypergraph {
public:
    /// Only the listed hyperedges.
    hypergraph(std::size_t nodes, std::vector<hyperedge> edges)
        : hypergraph(node_partition::from_sizes({}, nodes), std::move(edges)) {}

    /// `added` must not lie within a block, and `removed` must.
    explicit hypergraph(node_partition blocks, std::vector<hyperedge> added = {},
                        std::vector<hyperedge> removed = {})
        : blocks_(std::move(blocks)), added_(checked(std::move(added), false)),
          removed_(checked(std::move(removed), true)) {}

    std::size_t size() const { return blocks_.node_count(); }
    const node_partition& blocks() const { return blocks_; }
    const std::vector<hyperedge>& added() const { return *added_; }
    const std::vector<hyperedge>& removed() const { return *removed_; }

private:
    using edge_list = std::shared_ptr<const std::vector<hyperedge>>;

    edge_list checked(std::vector<hyperedge> edges, bool inside) const {
        const std::vector<std::size_t> labels = blocks_.labels();
        const char* name = inside ? "removed hyperedge " : "hyperedge ";
        for (std::size_t e = 0; e < edges.size(); ++e) {
            hyperedge& nodes = edges[e];
            std::sort(nodes.begin(), nodes.end());
            if (nodes.empty())
                detail::fail(name, e, " is empty");
            if (nodes.back() >= size())
                detail::fail(name, e, " holds node ", nodes.back(), ", but there are only ",
                             size());
            if (const auto twice = std::adjacent_find(nodes.begin(), nodes.end());
                twice != nodes.end())
                detail::fail(name, e, " holds node ", *twice, " twice");
            const bool in_block = std::all_of(nodes.begin(), nodes.end(), [&](std::size_t node) {
                return labels[node] != no_community && labels[node] == labels[nodes[0]];
            });
            if (in_block != inside)
                detail::fail(name, e,
                             inside ? " does not lie within a block"
                                    : " lies within a block, which has it already");
        }
        std::sort(edges.begin(), edges.end());
        edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
        return std::make_shared<const std::vector<hyperedge>>(std::move(edges));
    }

    node_partition blocks_;
    edge_list added_;
    edge_list removed_;
};

} // namespace cia_odeint

#endif
