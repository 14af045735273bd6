#ifndef CIA_ODEINT_SYSTEM_DETAIL_TRACED_DYNAMICS_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_TRACED_DYNAMICS_HPP

#include <cia_odeint/expression/vectorised.hpp>
#include <cia_odeint/system/detail/node_function.hpp>

#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

namespace cia_odeint::detail {

/// Its arguments are the state, the sums and the time.
template <class Real>
std::shared_ptr<const node_function<Real>>
traced_node_function(const traced_function& f, std::size_t dimension, std::size_t sums);

/// Calls f with the time and the node, if it takes them.
template <class F, class... Leading>
auto call_traced(const F& f, const math::symbol& t, math::node_symbol node,
                 const Leading&... leading) {
    if constexpr (std::is_invocable_v<const F&, const Leading&..., math::symbol,
                                      math::node_symbol>) {
        return f(leading..., t, node);
    } else if constexpr (std::is_invocable_v<const F&, const Leading&..., math::symbol>) {
        return f(leading..., t);
    } else {
        static_assert(std::is_invocable_v<const F&, const Leading&...>,
                      "vectorised dynamics are called as f(x), f(x, t) or f(x, t, node), with the "
                      "sums after x if they take any. Declare each parameter as auto");
        return f(leading...);
    }
}

template <std::size_t Dimension, std::size_t Sums, class F>
traced_function trace_dynamics(vectorised_callable<F> given) {
    return trace(Dimension + Sums + 1,
                 [f = std::move(given.f)](const math::symbol* at, math::node_symbol node) {
                     const auto call = [&](const auto&... leading) {
                         auto result = call_traced(f, at[Dimension + Sums], node, leading...);
                         static_assert(symbol_count<decltype(result)> == Dimension,
                                       "node dynamics must return a number if the dimension is 1, "
                                       "and a std::array of that dimension otherwise");
                         return result;
                     };
                     if constexpr (Sums == 0)
                         return call(to_symbols<Dimension>(at));
                     else
                         return call(to_symbols<Dimension>(at), to_symbols<Sums>(at + Dimension));
                 });
}

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/system/detail/impl/traced_dynamics.ipp>
#endif

#endif
