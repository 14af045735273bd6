#ifndef CIA_ODEINT_OBSERVE_ORDER_PARAMETER_HPP
#define CIA_ODEINT_OBSERVE_ORDER_PARAMETER_HPP

#include <cia_odeint/network/network.hpp>
#include <cia_odeint/state/detail/state_view.hpp>

#include <complex>
#include <cstddef>
#include <vector>

namespace cia_odeint {

/// Which phases an order parameter is of: exp(i harmonic x[component]).
struct phase_selection {
    std::size_t component = 0;
    int harmonic = 1;
};

namespace detail {

template <class Real>
std::complex<double> global_order(const state_view<const Real>& state, std::size_t nodes,
                                  phase_selection which, const distribution& scope);

template <class Real>
std::vector<std::complex<double>> community_orders(const state_view<const Real>& state,
                                                   const network& links, phase_selection which);

} // namespace detail

/// r exp(i psi), the mean of exp(i theta_m); 0 for no nodes. A plain state holds only phases.
template <class State>
std::complex<double> order_parameter(const State& theta, phase_selection which = {}) {
    const auto state = detail::view_of(theta);
    if (state.is_share || state.inner > 0 || state.node_width > 0)
        detail::fail("this state does not know its nodes; call order_parameter(network, state)");
    return detail::global_order(state, state.layout != nullptr ? state.layout->nodes : state.size,
                                which, detail::scope_of(state.layout));
}

/// The same for a state of any dimension on this network.
template <class State>
std::complex<double> order_parameter(const network& links, const State& x,
                                     phase_selection which = {}) {
    return detail::global_order(detail::view_of(x), links.size(), which,
                                detail::distribution_of(links));
}

/// The order parameter of each of the network's communities.
template <class State>
std::vector<std::complex<double>> community_order_parameters(const network& links, const State& x,
                                                             phase_selection which = {}) {
    return detail::community_orders(detail::view_of(x), links, which);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/observe/impl/order_parameter.ipp>
#endif

#endif
