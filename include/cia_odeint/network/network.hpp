#ifndef CIA_ODEINT_NETWORK_NETWORK_HPP
#define CIA_ODEINT_NETWORK_NETWORK_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/network/plan_report.hpp>
#include <cia_odeint/partition/node_partition.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

/// What a network saves.
struct network_summary {
    std::size_t nodes = 0;
    /// Non-zeros of A. An upper bound for sums of networks and for ranks above 1.
    std::size_t entries = 0;
    std::size_t communities = 0; ///< Those of two or more nodes.
    std::size_t corrections = 0; ///< Off-diagonal non-zeros of S = A - D, both triangles.
    std::size_t terms = 0;       ///< Values that the leanest plan reads and adds for A v.
    std::size_t bytes = 0;
};

namespace detail {
class network_data;
} // namespace detail

/// An adjacency matrix A, held as structure plus corrections, with its plans for computing A v.
/// a_ml is the influence of l on m. A network never changes, and its copies share their data.
class network {
public:
    std::size_t size() const;

    /// The first call may have to search for them.
    const node_partition& communities() const;

    /// The nodes in the order that shows the blocks.
    std::vector<std::size_t> permutation() const { return communities().permutation(); }

    /// It needs the communities, and then costs O(N + corrections).
    network_summary summary() const;

    /// The plans weighed, and the one that runs for a coupling of this rank (Kuramoto's is 2).
    std::vector<plan_report> plans(std::size_t rank = 2) const;

    /// Calls `visit(source, target, weight)` for each non-zero of A. Costs O(entries).
    template <class Visit>
    void for_each_link(Visit&& visit) const {
        visit_links([&](std::size_t source, std::size_t target, double weight) {
            visit(source, target, weight);
        });
    }

    /// Calls `visit(source, target, weight)` for each non-zero of S, off the diagonal.
    template <class Visit>
    void for_each_correction(Visit&& visit) const {
        visit_corrections([&](std::size_t target, std::size_t source, double weight) {
            visit(source, target, weight);
        });
    }

private:
    friend struct detail::access;
    using link_visitor = detail::function_ref<void(std::size_t, std::size_t, double)>;

    explicit network(std::shared_ptr<const detail::network_data> data) : data_(std::move(data)) {}

    void visit_links(link_visitor visit) const;
    void visit_corrections(link_visitor visit) const;

    std::shared_ptr<const detail::network_data> data_;
};

/// The network A + B, with the communities of A. Each keeps its forms.
network operator+(const network& a, const network& b);

/// The network `factor` times A, which keeps its forms. Its sparse entries then carry weights, so
/// scaling the coupling instead is faster.
network operator*(double factor, const network& a);
inline network operator*(const network& a, double factor) {
    return factor * a;
}
inline network operator-(const network& a, const network& b) {
    return a + -1.0 * b;
}

namespace detail {

const distribution& distribution_of(const network& links);

/// Checks a parameter that has a value for each node.
template <class Real>
void require_node_values(const std::vector<Real>& values, const network& links, const char* name) {
    distribution_of(links).together([&] { require_node_values(values, links.size(), name); });
}

} // namespace detail

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/impl/network.ipp>
#endif

#endif
