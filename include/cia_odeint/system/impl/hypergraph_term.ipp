#ifndef CIA_ODEINT_SYSTEM_IMPL_HYPERGRAPH_TERM_IPP
#define CIA_ODEINT_SYSTEM_IMPL_HYPERGRAPH_TERM_IPP

#include <cia_odeint/coupling/detail/tuple_expansion.hpp>
#include <cia_odeint/network/detail/network_data.hpp>
#include <cia_odeint/system/detail/hypergraph_interaction.hpp>
#include <cia_odeint/system/detail/summand.hpp>
#include <cia_odeint/system/hypergraph_term.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace cia_odeint {

template <class Real>
term<Real> couple(const hypergraph& edges, const std::vector<int>& weights, double strength,
                  normalisation rule, std::size_t component) {
    detail::require_finite(strength, "the coupling strength K");
    const detail::coupling_part<Real> part = detail::tuple_part<Real>(weights, true);
    const auto seats =
        std::make_shared<const detail::hypergraph_seats>(edges, weights.size(), strength, rule);
    const network seated = block_network(node_partition::from_sizes(seats->sizes));
    const auto blocks = detail::access::data(seated)->description;
    const auto sum_by = [=](const std::shared_ptr<const detail::plan>& matrix) {
        return detail::interaction_list<Real>{
            std::make_shared<detail::hypergraph_interaction<Real>>(seats, matrix, part, component)};
    };
    const auto direct = [=](const std::vector<bool>& wanted) {
        std::vector<bool> wanted_seats;
        for (const std::size_t node : seats->nodes)
            wanted_seats.push_back(wanted.empty() || wanted[node]);
        return sum_by(detail::listed_plan(blocks, wanted_seats));
    };
    // A state is made for the blocks, which copies of the hypergraph share.
    return detail::access::make<term<Real>>(
        detail::summand_list<Real>{std::make_shared<detail::summand<Real>>(detail::summand<Real>{
            {edges.size(), detail::access::order(edges.blocks()), detail::undistributed()},
            component + 1,
            component + 1,
            sum_by(blocks),
            direct})});
}

} // namespace cia_odeint

#endif
