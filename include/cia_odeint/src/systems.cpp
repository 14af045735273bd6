// Terms, systems and their observers.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/observe/impl/order_parameter.ipp>
#include <cia_odeint/observe/impl/safety_net.ipp>
#include <cia_odeint/system/impl/hypergraph_term.ipp>
#include <cia_odeint/system/impl/network_system.ipp>
#include <cia_odeint/system/impl/term.ipp>

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define CIA_ODEINT_INSTANTIATE(Real)                                                               \
    template class network_system<Real>;                                                           \
    template class term<Real>;                                                                     \
    template network_system<Real> detail::system_of(const network*, const dynamics<Real>&,         \
                                                    const std::vector<term<Real>>&);               \
    template term<Real> couple(const network&, const coupling<Real>&, double, normalisation,       \
                               summation);                                                         \
    template term<Real> couple(const hypergraph&, const std::vector<int>&, double, normalisation,  \
                               std::size_t);                                                       \
    template const std::shared_ptr<const detail::state_layout>& detail::shared_layout(             \
        const network_system<Real>&);                                                              \
    template void detail::evaluate(const network_system<Real>&, wanted_result,                     \
                                   const state_view<const Real>&, const state_view<const Real>&,   \
                                   const state_view<Real>&, double);                               \
    template network_system<Real> detail::direct_system(const network_system<Real>&,               \
                                                        const std::vector<bool>&);                 \
    template std::size_t detail::check_rows(const network_system<Real>&,                           \
                                            const state_view<const Real>&, double, std::size_t,    \
                                            std::uint64_t);                                        \
    template double detail::cost_of_check(const network_system<Real>&, std::size_t);               \
    template double detail::cost_of_evaluation(const network_system<Real>&);                       \
    template std::complex<double> detail::global_order(const state_view<const Real>&, std::size_t, \
                                                       phase_selection, const distribution&);      \
    template std::vector<std::complex<double>> detail::community_orders(                           \
        const state_view<const Real>&, const network&, phase_selection);
// NOLINTEND(bugprone-macro-parentheses)

namespace cia_odeint {
CIA_ODEINT_FOR_EACH_REAL(CIA_ODEINT_INSTANTIATE)
} // namespace cia_odeint

#undef CIA_ODEINT_INSTANTIATE
