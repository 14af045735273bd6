#ifndef CIA_ODEINT_STEPPER_ITERATE_HPP
#define CIA_ODEINT_STEPPER_ITERATE_HPP

#include <cia_odeint/detail/index.hpp>

#include <boost/numeric/odeint/integrate/null_observer.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <cstddef>
#include <type_traits>
#include <utility>

namespace cia_odeint {

template <class Real>
class network_system;

namespace detail {
template <class Map>
inline constexpr bool is_network_system = false;
template <class Real>
inline constexpr bool is_network_system<network_system<Real>> = true;
} // namespace detail

/// Applies `map(x, next, step)` for `steps` steps, numbered from `first_step`. As in odeint, the
/// observer is called as `observer(x, step)` before the first and after each.
template <class Map, class State, class Observer = boost::numeric::odeint::null_observer>
void iterate(Map map, State& x, std::size_t steps, Observer observer = {},
             std::size_t first_step = 0) {
    typename boost::numeric::odeint::unwrap_reference<Map>::type& apply = map;
    typename boost::numeric::odeint::unwrap_reference<Observer>::type& observe = observer;
    State next = x;
    observe(std::as_const(x), detail::to_double(first_step));
    for (std::size_t step = first_step; step < first_step + steps; ++step) {
        if constexpr (detail::is_network_system<std::decay_t<decltype(apply)>>)
            apply(std::as_const(x), next, detail::to_double(step));
        else
            apply(std::as_const(x), next, step);
        x = next;
        observe(std::as_const(x), detail::to_double(step + 1));
    }
}

} // namespace cia_odeint

#endif
