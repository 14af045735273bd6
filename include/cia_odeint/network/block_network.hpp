#ifndef CIA_ODEINT_NETWORK_BLOCK_NETWORK_HPP
#define CIA_ODEINT_NETWORK_BLOCK_NETWORK_HPP

#include <cia_odeint/detail/matrix_view.hpp>
#include <cia_odeint/network/block_options.hpp>
#include <cia_odeint/network/network.hpp>

#include <Eigen/Core>

#include <cstddef>
#include <vector>

namespace cia_odeint {

namespace detail {

network corrected_blocks(const node_partition& groups, matrix_view weights,
                         const std::vector<correction>& corrections, block_options options);

} // namespace detail

/// Complete communities plus corrections, in O(N + corrections): the edges are never listed.
network block_network(const node_partition& communities,
                      const std::vector<correction>& corrections = {}, block_options options = {});

/// Populations: every node of community h acts on every node of g with `weights(g, h)`.
inline network population_network(const node_partition& communities, const Eigen::MatrixXd& weights,
                                  const std::vector<correction>& corrections = {},
                                  block_options options = {}) {
    return detail::corrected_blocks(communities, detail::columns_of(weights), corrections, options);
}

/// All-to-all, in O(1) memory.
network complete_network(std::size_t nodes, self_loops loops = self_loops::no);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/impl/block_network.ipp>
#endif

#endif
