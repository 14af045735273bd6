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
network plan_matrix(const Matrix& matrix, const given_communities& given,
                    const network_options& options) {
    if (matrix.rows() != matrix.cols())
        fail("an adjacency matrix must be square, but this one is ", matrix.rows(), " x ",
             matrix.cols());
    const auto size = static_cast<std::size_t>(matrix.rows());
    const auto& values = matrix.eval();
    using values_type = std::decay_t<decltype(values)>;
    const auto generate = [&](auto&& emit) {
        for (Eigen::Index outer = 0; outer < values.outerSize(); ++outer)
            for (Eigen::InnerIterator<values_type> entry(values, outer); entry; ++entry)
                if (static_cast<double>(entry.value()) != 0)
                    emit(static_cast<std::size_t>(entry.row()),
                         static_cast<std::size_t>(entry.col()), static_cast<double>(entry.value()));
    };
    if constexpr (std::is_base_of_v<Eigen::DenseBase<values_type>, values_type>) {
        const auto entry = [&](std::size_t m, std::size_t l) {
            return static_cast<double>(values(to_signed(m), to_signed(l)));
        };
        if (goes_dense(size, entry, options))
            return dense_network(size, generate, given, options);
    }
    const row_matrix rows = link_rows(size, repeated_links::sum, [&](auto&& emit) {
        generate([&](std::size_t m, std::size_t l, double value) { emit(l, m, value); });
    });
    return plan_network(rows, given, options);
}

template <class Graph, class WeightMap>
network plan_source(const weighted_graph<Graph, WeightMap>& source, const given_communities& given,
                    const network_options& options) {
    const row_matrix rows = graph_rows(source.graph, vertex_numbering<Graph>(source.graph),
                                       source.weights, options.repeated);
    return plan_network(rows, given, options);
}

template <class Source>
network plan_source(const Source& source, const given_communities& given,
                    const network_options& options) {
    if constexpr (decltype(is_eigen_test(&source))::value) {
        return plan_matrix(source, given, options);
    } else {
        static_assert(is_graph<Source>, "make_network takes a Boost.Graph graph that models "
                                        "VertexListGraph, or an Eigen matrix");
        using weights = decltype(default_weights(source));
        return plan_source(weighted_graph<Source, weights>{source, default_weights(source)}, given,
                           options);
    }
}

} // namespace detail

/// A graph with weights from a readable edge property map, to pass to `make_network`.
template <class Graph, class WeightMap>
detail::weighted_graph<Graph, WeightMap> with_weights(const Graph& graph, WeightMap weights) {
    return {graph, std::move(weights)};
}

/// Finds the structure of a Boost.Graph graph or an Eigen matrix, and plans its evaluation.
///
/// An edge acts on its target, and a matrix row is a receiver. Weights come from an interior
/// `edge_weight`, or from a bundle that is a floating-point number or has a member `weight`. Any
/// other bundle counts as unweighted: pass `with_weights(graph, get(&bundle::member, graph))`.
/// Nodes are numbered by `vertex_index`, or without one in the order of `vertices(graph)`.
/// The network keeps no reference to `source`.
template <class Source>
network make_network(const Source& source, const network_options& options = {}) {
    return detail::plan_source(source, std::nullopt, options);
}

/// Splits A by the given communities. Any partition gives the right sums; a poor one is slow
/// unless the planner is left free to choose another plan, as it is by default.
template <class Source>
network make_network(const Source& source, const node_partition& communities,
                     const network_options& options = {}) {
    return detail::plan_source(source, communities, options);
}

} // namespace cia_odeint

#endif
