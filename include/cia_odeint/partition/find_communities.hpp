#ifndef CIA_ODEINT_PARTITION_FIND_COMMUNITIES_HPP
#define CIA_ODEINT_PARTITION_FIND_COMMUNITIES_HPP

#include <cia_odeint/detail/graph_rows.hpp>
#include <cia_odeint/partition/detail/search.hpp>
#include <cia_odeint/partition/options.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint {

/// Writes each vertex's community, numbered from 0, to a writable property map, and returns their
/// number. A vertex that fits nowhere gets a number of its own. An interior `edge_weight` is used.
///
/// The result depends only on the graph and the options. Time and memory are about linear in the
/// edges. Throws std::invalid_argument for options or weights that are out of range.
template <class Graph, class CommunityMap>
std::size_t find_communities(const Graph& graph, CommunityMap communities,
                             const partition_options& options = {}) {
    static_assert(detail::is_graph<Graph>,
                  "find_communities takes a Boost.Graph graph that models VertexListGraph");
    using label = typename boost::property_traits<CommunityMap>::value_type;
    using key = typename boost::property_traits<CommunityMap>::key_type;
    const detail::vertex_numbering<Graph> numbering(graph);
    const std::vector<detail::node_index> labels = detail::partition_rows(
        detail::graph_rows(graph, numbering, detail::default_weights(graph), repeated_links::once),
        options);
    const std::size_t count =
        labels.empty() ? 0 : *std::max_element(labels.begin(), labels.end()) + std::size_t{1};
    if (count > 0 && static_cast<std::size_t>(static_cast<label>(count - 1)) != count - 1)
        detail::fail<std::length_error>("the property map's value type cannot number ", count,
                                        " communities");
    for (std::size_t number = 0; number < labels.size(); ++number)
        put(communities, static_cast<key>(numbering.at(number)),
            static_cast<label>(labels[number]));
    return count;
}

} // namespace cia_odeint

#endif
