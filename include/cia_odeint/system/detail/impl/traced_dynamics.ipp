#ifndef CIA_ODEINT_SYSTEM_DETAIL_IMPL_TRACED_DYNAMICS_IPP
#define CIA_ODEINT_SYSTEM_DETAIL_IMPL_TRACED_DYNAMICS_IPP

#include <cia_odeint/expression/detail/tracing.hpp>
#include <cia_odeint/system/detail/graph_node_function.hpp>
#include <cia_odeint/system/detail/traced_dynamics.hpp>

#include <cstddef>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
std::shared_ptr<const node_function<Real>>
traced_node_function(const traced_function& f, std::size_t dimension, std::size_t sums) {
    graph g;
    std::vector<expression> arguments;
    for (std::size_t c = 0; c < dimension + sums; ++c)
        arguments.push_back(c < dimension ? g.input(c) : g.of({leaf::sum, c - dimension}));
    arguments.push_back(g.input(node_input::time()));
    const std::vector<expression> roots = record(g, f, arguments);
    return std::make_shared<graph_node_function<Real>>(
        g, roots, witness([f] { return digest_of(f); }, changed_callable));
}

} // namespace cia_odeint::detail

#endif
