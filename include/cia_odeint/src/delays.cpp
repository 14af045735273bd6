// Delayed terms, and their history.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/delay/impl/delay.ipp>
#include <cia_odeint/delay/impl/delay_history.ipp>

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define CIA_ODEINT_INSTANTIATE(Real)                                                               \
    template class delay_history<Real>;                                                            \
    template term<Real> couple(const network&, const coupling<Real>&, const delay&, double,        \
                               normalisation, summation);                                          \
    template term<Real> detail::input_term(const network&, const node_input&, std::size_t);        \
    template detail::step_outcome detail::delayed_step(                                            \
        const delay_history<Real>&, const network_system<Real>&, const state_view<Real>&, double,  \
        double, step_method, attempt_function<Real>);                                              \
    template void detail::keep_states(const delay_history<Real>&, double,                          \
                                      const std::vector<double>&);                                 \
    template std::vector<double> detail::kept_states(const delay_history<Real>&);                  \
    template bool detail::needs_history(const delay_history<Real>&, const network_system<Real>&);  \
    template void detail::note_switch(const delay_history<Real>&);                                 \
    template double detail::longest_delay(const network_system<Real>&);
// NOLINTEND(bugprone-macro-parentheses)

namespace cia_odeint {
CIA_ODEINT_FOR_EACH_REAL(CIA_ODEINT_INSTANTIATE)
} // namespace cia_odeint

#undef CIA_ODEINT_INSTANTIATE
