#ifndef CIA_ODEINT_DETAIL_GRAPH_ROWS_HPP
#define CIA_ODEINT_DETAIL_GRAPH_ROWS_HPP

#include <cia_odeint/detail/link_rows.hpp>

#include <boost/container_hash/hash.hpp>
#include <boost/graph/graph_traits.hpp>
#include <boost/graph/properties.hpp>
#include <boost/property_map/function_property_map.hpp>
#include <boost/property_map/property_map.hpp>
#include <boost/range/iterator_range_core.hpp>

#include <algorithm>
#include <numeric>
#include <type_traits>
#include <unordered_map>
#include <vector>

namespace cia_odeint::detail {

template <class Graph, class = void>
inline constexpr bool is_graph = false;
template <class Graph>
inline constexpr bool is_graph<Graph, std::void_t<decltype(vertices(std::declval<Graph>()))>> =
    true;

template <class Properties, class Tag>
inline constexpr bool has_property = boost::lookup_one_property<Properties, Tag>::found;

/// Numbers the vertices from 0: by an interior `vertex_index` where it is a valid numbering, and
/// otherwise in the order of `vertices(graph)`.
template <class Graph>
class vertex_numbering {
public:
    using vertex = typename boost::graph_traits<Graph>::vertex_descriptor;

    explicit vertex_numbering(const Graph& graph) {
        require_node_count(static_cast<std::size_t>(num_vertices(graph)));
        const auto all = vertices(graph);
        vertices_.assign(all.first, all.second);
        if constexpr (!std::is_integral_v<vertex> &&
                      has_property<typename boost::vertex_property_type<Graph>::type,
                                   boost::vertex_index_t>)
            order_by(get(boost::vertex_index, graph));
        if constexpr (std::is_integral_v<vertex>) {
            std::size_t expected = 0;
            if (std::all_of(vertices_.begin(), vertices_.end(),
                            [&](vertex v) { return static_cast<std::size_t>(v) == expected++; }))
                return;
        }
        for (std::size_t number = 0; number < size(); ++number)
            numbers_.emplace(vertices_[number], to_index(number));
    }

    std::size_t size() const { return vertices_.size(); }
    vertex at(std::size_t number) const { return vertices_[number]; }

    std::size_t of(vertex v) const {
        if constexpr (std::is_integral_v<vertex>)
            if (numbers_.empty())
                return static_cast<std::size_t>(v);
        return numbers_.at(v);
    }

private:
    template <class IndexMap>
    void order_by(IndexMap index) {
        std::vector<vertex> ordered(size());
        std::vector<bool> taken(size());
        for (const vertex v : vertices_) {
            const auto number = static_cast<std::size_t>(get(index, v));
            if (number >= size() || taken[number])
                return;
            taken[number] = true;
            ordered[number] = v;
        }
        vertices_ = std::move(ordered);
    }

    std::vector<vertex> vertices_;
    std::unordered_map<vertex, node_index, boost::hash<vertex>> numbers_;
};

template <class Bundle, class = void>
inline constexpr bool has_weight_member = false;
template <class Bundle>
inline constexpr bool has_weight_member<
    Bundle, std::enable_if_t<std::is_arithmetic_v<decltype(std::declval<Bundle>().weight)>>> = true;

template <class Bundle>
inline constexpr bool holds_weight = has_weight_member<Bundle> || std::is_floating_point_v<Bundle>;

/// Adaptors such as `reverse_graph` name the bundle's type in their own ways, but all give it out.
template <class Graph>
using edge_bundle = std::decay_t<decltype(std::declval<const Graph&>()[std::declval<
    typename boost::graph_traits<Graph>::edge_descriptor>()])>;

template <class Graph, class = void>
inline constexpr bool has_bundled_weight = false;
template <class Graph>
inline constexpr bool
    has_bundled_weight<Graph, std::enable_if_t<holds_weight<edge_bundle<Graph>>>> = true;

/// The graph's interior `edge_weight`; or else its edges' bundle, if that is a floating-point
/// number or has a member `weight`; or else 1.
template <class Graph>
auto default_weights(const Graph& graph) {
    using edge = typename boost::graph_traits<Graph>::edge_descriptor;
    if constexpr (has_property<typename boost::edge_property_type<Graph>::type,
                               boost::edge_weight_t>)
        return get(boost::edge_weight, graph);
    else if constexpr (has_bundled_weight<Graph>)
        return boost::make_function_property_map<edge>([&graph](const edge& link) {
            if constexpr (has_weight_member<edge_bundle<Graph>>)
                return graph[link].weight;
            else
                return graph[link];
        });
    else
        return boost::static_property_map<double>(1.0);
}

template <class Graph, class WeightMap>
row_matrix graph_rows(const Graph& graph, const vertex_numbering<Graph>& numbering,
                      WeightMap weights, repeated_links rule) {
    return link_rows(numbering.size(), rule, [&](auto&& emit) {
        const auto visit = [&](const auto& range, bool mirror) {
            for (const auto& edge : boost::make_iterator_range(range)) {
                const std::size_t from = numbering.of(source(edge, graph));
                const std::size_t to = numbering.of(target(edge, graph));
                const auto weight = static_cast<double>(get(weights, edge));
                emit(from, to, weight);
                if (mirror && from != to)
                    emit(to, from, weight);
            }
        };
        if constexpr (boost::is_edge_list_graph<Graph>::value) {
            visit(edges(graph), boost::is_undirected_graph<Graph>::value);
        } else {
            for (std::size_t number = 0; number < numbering.size(); ++number)
                visit(out_edges(numbering.at(number), graph), false);
        }
    });
}

} // namespace cia_odeint::detail

#endif
