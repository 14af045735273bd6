#ifndef CIA_ODEINT_SYSTEM_DETAIL_FAIL_AT_NODE_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_FAIL_AT_NODE_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/system/detail/evaluation.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// Reports a state outside a coupling's domain by its node.
template <class Real>
[[noreturn]] void fail_at_node(const evaluation<Real>& call, const input_list& inputs,
                               const outside_domain& outside) {
    const node_input& input = inputs[outside.input];
    if (!input.is_state())
        fail<domain_error>(input.is_time()   ? "the time "
                           : input.is_past() ? "a past state "
                                             : "a parameter's value ",
                           outside.value, " ", outside.what());
    const std::size_t component = input.component();
    std::size_t slot = 0;
    while (slot < call.nodes &&
           static_cast<double>(call.x[slot * call.dimension + component]) != outside.value)
        ++slot;
    if (slot == call.nodes) { // The node is another process's, which reports it.
        call.scope->check_others();
        fail<domain_error>("the value ", outside.value, " in component ", component, " ",
                           outside.what());
    }
    const std::size_t node = call.layout->node_at(slot);
    fail<domain_error>("node ", call.scope->name_of(node), " has the value ", outside.value,
                       " in component ", component, ", which ", outside.what());
}

} // namespace cia_odeint::detail

#endif
