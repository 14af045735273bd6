#ifndef CIA_ODEINT_PARTITION_NODE_PARTITION_HPP
#define CIA_ODEINT_PARTITION_NODE_PARTITION_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/detail/node_order.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <numeric>
#include <type_traits>
#include <vector>

namespace cia_odeint {

/// The label of a node that belongs to no community. So is -1.
inline constexpr std::size_t no_community = static_cast<std::size_t>(-1);

/// Disjoint communities, numbered from 0, which need not cover the nodes. Copies share their data.
class node_partition {
public:
    /// From each node's label. Communities are numbered in the order of their labels.
    template <class Label, class = std::enable_if_t<std::is_integral_v<Label>>>
    node_partition(const std::vector<Label>& labels) : node_count_(labels.size()) {
        detail::require_node_count(labels.size());
        const auto label = [&](std::size_t node) { return static_cast<std::size_t>(labels[node]); };
        if constexpr (std::is_signed_v<Label>)
            for (std::size_t node = 0; node < labels.size(); ++node)
                if (labels[node] < -1)
                    detail::fail("invalid partition: node ", node, " has the label ", +labels[node],
                                 "; the only negative label is -1, for none");
        std::vector<detail::node_index> nodes(labels.size());
        std::iota(nodes.begin(), nodes.end(), detail::node_index{0});
        std::stable_sort(nodes.begin(), nodes.end(),
                         [&](std::size_t a, std::size_t b) { return label(a) < label(b); });
        std::vector<detail::node_index> offsets{0};
        for (std::size_t i = 0; i < nodes.size() && label(nodes[i]) != no_community; ++i)
            if (i + 1 == nodes.size() || label(nodes[i + 1]) != label(nodes[i]))
                offsets.push_back(detail::to_index(i + 1));
        offsets_ = std::make_shared<offset_list>(std::move(offsets));
        order_ = std::make_shared<detail::node_order>(std::move(nodes));
    }

    /// Communities of consecutive nodes, and then `unassigned` nodes in none. O(communities).
    static node_partition from_sizes(const std::vector<std::size_t>& sizes,
                                     std::size_t unassigned = 0) {
        offset_list offsets{0};
        for (const std::size_t size : sizes) {
            detail::require_node_count(size);
            detail::require_node_count(offsets.back() + size);
            offsets.push_back(detail::to_index(offsets.back() + size));
        }
        detail::require_node_count(unassigned);
        node_partition result;
        result.node_count_ = offsets.back() + unassigned;
        detail::require_node_count(result.node_count_);
        result.offsets_ = std::make_shared<offset_list>(std::move(offsets));
        result.order_ = std::make_shared<detail::node_order>();
        return result;
    }

    /// From the nodes of each community, none of which may be empty.
    static node_partition from_members(std::size_t node_count,
                                       const std::vector<std::vector<std::size_t>>& members) {
        detail::require_node_count(node_count);
        std::vector<std::size_t> labels(node_count, no_community);
        for (std::size_t c = 0; c < members.size(); ++c) {
            if (members[c].empty())
                detail::fail("invalid partition: community ", c, " is empty");
            for (const std::size_t node : members[c]) {
                if (node >= node_count)
                    detail::fail("invalid partition: community ", c, " holds node ", node,
                                 ", but there are only ", node_count, " nodes");
                if (labels[node] != no_community)
                    detail::fail("invalid partition: node ", node, " is in community ",
                                 labels[node], " and again in community ", c);
                labels[node] = c;
            }
        }
        return labels;
    }

    std::size_t node_count() const { return node_count_; }
    std::size_t community_count() const { return offsets_->size() - 1; }

    std::size_t size_of(std::size_t community) const {
        if (community >= community_count())
            detail::fail<std::out_of_range>("there is no community ", community, " among ",
                                            community_count());
        return offsets()[community + 1] - offsets()[community];
    }

    /// In ascending order.
    std::vector<std::size_t> members(std::size_t community) const {
        std::vector<std::size_t> nodes(size_of(community));
        for (std::size_t i = 0; i < nodes.size(); ++i)
            nodes[i] = order_->node_at(offsets()[community] + i);
        return nodes;
    }

    /// Each node's community, or `no_community`.
    std::vector<std::size_t> labels() const {
        std::vector<std::size_t> result(node_count_, no_community);
        for (std::size_t c = 0; c < community_count(); ++c)
            for (std::size_t position = offsets()[c]; position < offsets()[c + 1]; ++position)
                result[order_->node_at(position)] = c;
        return result;
    }

    /// The nodes, community by community and then the rest: the paper's kappa.
    std::vector<std::size_t> permutation() const {
        std::vector<std::size_t> nodes(node_count_);
        for (std::size_t position = 0; position < node_count_; ++position)
            nodes[position] = order_->node_at(position);
        return nodes;
    }

private:
    using offset_list = std::vector<detail::node_index>;
    friend struct detail::access;

    node_partition() = default;

    /// Labels below `count` keep their numbers, so communities may be empty.
    node_partition(const std::vector<std::size_t>& labels, std::size_t count)
        : node_partition(labels) {
        offset_list offsets(count + 1);
        for (const std::size_t label : labels)
            if (label != no_community)
                ++offsets[label + 1];
        std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
        offsets_ = std::make_shared<offset_list>(std::move(offsets));
    }
    const offset_list& offsets() const { return *offsets_; }

    std::size_t node_count_ = 0;
    std::shared_ptr<const offset_list> offsets_;
    std::shared_ptr<const detail::node_order> order_;
};

} // namespace cia_odeint

#endif
