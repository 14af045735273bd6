#ifndef CIA_ODEINT_IO_DETAIL_LONE_NODES_HPP
#define CIA_ODEINT_IO_DETAIL_LONE_NODES_HPP

#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/network/options.hpp>
#include <cia_odeint/partition/detail/search.hpp>
#include <cia_odeint/partition/node_partition.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

namespace cia_odeint::detail {

/// A small file may declare millions of nodes that have no link. A search for communities would
/// spend all its time on those, so it gets the others alone. The result is empty for other
/// networks.
inline std::optional<node_partition>
communities_without_lone_nodes(const row_matrix& matrix, const network_options& options) {
    if (matrix.size() <= 1000000 || matrix.entries() > matrix.size() / 100 ||
        !options.seeks_communities)
        return std::nullopt;
    std::vector<std::size_t> linked;
    matrix.for_each_entry([&](std::size_t m, std::size_t l, double /*weight*/) {
        linked.insert(linked.end(), {m, l});
    });
    std::sort(linked.begin(), linked.end());
    linked.erase(std::unique(linked.begin(), linked.end()), linked.end());
    row_matrix among;
    for (const std::size_t m : linked) {
        matrix.for_each_in_row(m, [&](std::size_t l, double weight) {
            among.append(static_cast<std::size_t>(
                             std::lower_bound(linked.begin(), linked.end(), l) - linked.begin()),
                         weight);
        });
        among.end_row();
    }
    const std::vector<node_index> labels = partition_rows(among, options.partition);
    std::vector<std::vector<std::size_t>> members(linked.size());
    for (std::size_t k = 0; k < linked.size(); ++k)
        members[labels[k]].push_back(linked[k]);
    members.erase(std::remove_if(members.begin(), members.end(),
                                 [](const auto& nodes) { return nodes.size() < 2; }),
                  members.end());
    return members.empty() ? node_partition::from_sizes({}, matrix.size())
                           : node_partition::from_members(matrix.size(), members);
}

} // namespace cia_odeint::detail

#endif
