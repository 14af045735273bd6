#ifndef CIA_ODEINT_NETWORK_BLOCK_NETWORK_HPP
#define CIA_ODEINT_NETWORK_BLOCK_NETWORK_HPP

#include <cia_odeint/detail/link_rows.hpp>
#include <cia_odeint/network/detail/split.hpp>
#include <cia_odeint/network/network.hpp>

#include <Eigen/Core>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint {

enum class self_loops { no, yes };
enum class directedness { undirected, directed };

/// An entry of S: +1 adds the link from `source` to `target`, and -1 removes it from a block.
struct correction {
    std::size_t source;
    std::size_t target;
    double weight;
};

struct block_options {
    self_loops loops = self_loops::no;
    /// Undirected corrections act both ways. One that is repeated counts once.
    directedness direction = directedness::undirected;
};

namespace detail {

inline row_matrix unit_blocks(std::size_t groups) {
    row_matrix weights;
    for (std::size_t g = 0; g < groups; ++g) {
        weights.append(g, 1);
        weights.end_row();
    }
    return weights;
}

inline plan block_plan(const node_partition& groups, row_matrix weights, self_loops loops) {
    plan forms = grouped_plan(groups);
    forms.blocks.weights = std::move(weights);
    for (std::size_t g = 0; g < forms.blocks.groups(); ++g)
        forms.blocks.diagonal.push_back(loops == self_loops::yes ? 0.0
                                                                 : -forms.blocks.weight(g, g));
    return forms;
}

inline row_matrix block_weights(const Eigen::MatrixXd& weights, std::size_t groups) {
    if (weights.rows() != to_signed(groups) || weights.cols() != to_signed(groups))
        fail("the block weights are ", weights.rows(), " x ", weights.cols(), ", but there are ",
             groups, " communities");
    row_matrix rows;
    for (Eigen::Index g = 0; g < weights.rows(); ++g) {
        for (Eigen::Index h = 0; h < weights.cols(); ++h) {
            if (!std::isfinite(weights(g, h)))
                fail("the block weight (", g, ", ", h, ") is ", weights(g, h));
            if (weights(g, h) != 0)
                rows.append(static_cast<std::size_t>(h), weights(g, h));
        }
        rows.end_row();
    }
    return rows;
}

inline network corrected_blocks(const node_partition& groups, row_matrix weights,
                                const std::vector<correction>& corrections, block_options options) {
    plan forms = block_plan(groups, std::move(weights), options.loops);
    const row_matrix listed = link_rows(
        forms.size, repeated_links::once,
        [&](auto&& emit) {
            for (const correction& c : corrections) {
                emit(c.source, c.target, c.weight);
                if (options.direction == directedness::undirected)
                    emit(c.target, c.source, c.weight);
            }
        },
        [](std::size_t source, std::size_t target, double first, double second) {
            fail("the correction ", source, " -> ", target, " is given as both ", first, " and ",
                 second);
        });
    forms.sparse = sparse_matrix(forms.size, forms.size, [&](entry_sink emit) {
        listed.for_each_entry([&](std::size_t m, std::size_t l, double value) {
            emit(forms.order->position_of(m), forms.order->position_of(l), value);
        });
    });
    return given_network(groups, std::move(forms), "blocks and corrections");
}

} // namespace detail

/// Complete communities plus corrections, in O(N + corrections): the edges are never listed.
inline network block_network(const node_partition& communities,
                             const std::vector<correction>& corrections = {},
                             block_options options = {}) {
    return detail::corrected_blocks(communities, detail::unit_blocks(communities.community_count()),
                                    corrections, options);
}

/// Populations: every node of community h acts on every node of g with `weights(g, h)`.
inline network population_network(const node_partition& communities, const Eigen::MatrixXd& weights,
                                  const std::vector<correction>& corrections = {},
                                  block_options options = {}) {
    return detail::corrected_blocks(communities,
                                    detail::block_weights(weights, communities.community_count()),
                                    corrections, options);
}

/// All-to-all, in O(1) memory.
inline network complete_network(std::size_t nodes, self_loops loops = self_loops::no) {
    const node_partition all = node_partition::from_sizes({nodes});
    return detail::given_network(all, detail::block_plan(all, detail::unit_blocks(1), loops),
                                 "one block");
}

} // namespace cia_odeint

#endif
