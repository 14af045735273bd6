#ifndef CIA_ODEINT_NETWORK_DETAIL_PLAN_NETWORK_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLAN_NETWORK_HPP

#include <cia_odeint/network/detail/planner/planner.hpp>
#include <cia_odeint/network/network.hpp>
#include <cia_odeint/partition/detail/search.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

inline network plan_network(const row_matrix& matrix, const node_partition& communities,
                            const network_options& options) {
    if (communities.node_count() != matrix.size())
        fail("invalid partition: it is of ", communities.node_count(),
             " nodes, but the network has ", matrix.size());
    const auto split =
        std::make_shared<const plan>(split_by_communities(matrix, communities).packed());
    return access::make<network>(communities, split,
                                 planner(matrix, communities, split, options).take_choice());
}

inline network plan_network(const row_matrix& matrix, const network_options& options) {
    const labelling labels = partition_rows(matrix, options.partition);
    std::vector<std::size_t> sizes(labels.size());
    for (const node_index label : labels)
        ++sizes[label];
    return plan_network(matrix, keeping(labels, [&](std::size_t c) { return sizes[c] > 1; }),
                        options);
}

} // namespace cia_odeint::detail

#endif
