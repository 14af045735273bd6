#ifndef CIA_ODEINT_NETWORK_MAKE_NETWORK_HPP
#define CIA_ODEINT_NETWORK_MAKE_NETWORK_HPP

#include <cia_odeint/detail/graph_rows.hpp>
#include <cia_odeint/network/detail/plan_network.hpp>

#include <Eigen/Core>
#include <Eigen/SparseCore>

#include <type_traits>
#include <utility>

namespace cia_odeint {
namespace detail {

template <class Graph, class WeightMap>
struct weighted_graph {
    const Graph& graph;
    WeightMap weights;
};

template <class Derived>
std::true_type is_eigen_test(const Eigen::EigenBase<Derived>*);
std::false_type is_eigen_test(const void*);

template <class Matrix>
row_matrix matrix_rows(const Matrix& matrix) {
    if (matrix.rows() != matrix.cols())
        fail("an adjacency matrix must be square, but this one is ", matrix.rows(), " x ",
             matrix.cols());
    const auto& values = matrix.eval();
    using values_type = std::decay_t<decltype(values)>;
    return link_rows(
        static_cast<std::size_t>(matrix.rows()), repeated_links::sum, [&](auto&& emit) {
            for (Eigen::Index outer = 0; outer < values.outerSize(); ++outer)
                for (Eigen::InnerIterator<values_type> entry(values, outer); entry; ++entry)
                    if (static_cast<double>(entry.value()) != 0)
                        emit(static_cast<std::size_t>(entry.col()),
                             static_cast<std::size_t>(entry.row()),
                             static_cast<double>(entry.value()));
        });
}

template <class Source>
row_matrix adjacency_rows(const Source& source, repeated_links rule) {
    if constexpr (decltype(is_eigen_test(&source))::value) {
        return matrix_rows(source);
    } else {
        static_assert(is_graph<Source>, "make_network takes a Boost.Graph graph that models "
                                        "VertexListGraph, or an Eigen matrix");
        return graph_rows(source, vertex_numbering<Source>(source), default_weights(source), rule);
    }
}

template <class Graph, class WeightMap>
row_matrix adjacency_rows(const weighted_graph<Graph, WeightMap>& source, repeated_links rule) {
    return graph_rows(source.graph, vertex_numbering<Graph>(source.graph), source.weights, rule);
}

} // namespace detail

/// A graph with weights from a readable edge property map, to pass to `make_network`.
template <class Graph, class WeightMap>
detail::weighted_graph<Graph, WeightMap> with_weights(const Graph& graph, WeightMap weights) {
    return {graph, std::move(weights)};
}

/// Finds the communities of a Boost.Graph graph or an Eigen matrix, and plans its evaluation.
///
/// An edge acts on its target, and a matrix row is a receiver. An interior `edge_weight` is used.
/// Nodes are numbered by `vertex_index`, or without one in the order of `vertices(graph)`.
/// The network keeps no reference to `source`.
template <class Source>
network make_network(const Source& source, const network_options& options = {}) {
    return detail::plan_network(detail::adjacency_rows(source, options.repeated), options);
}

/// Splits A by the given communities. Any partition gives the right sums; a poor one is slow
/// unless the planner is left free to choose another plan, as it is by default.
template <class Source>
network make_network(const Source& source, const node_partition& communities,
                     const network_options& options = {}) {
    return detail::plan_network(detail::adjacency_rows(source, options.repeated), communities,
                                options);
}

} // namespace cia_odeint

#endif
