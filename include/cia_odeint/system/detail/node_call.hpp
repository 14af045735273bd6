#ifndef CIA_ODEINT_SYSTEM_DETAIL_NODE_CALL_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_NODE_CALL_HPP

#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>

// C++ converts between a time and a node without a word, so a callable's parameters are examined.
namespace cia_odeint::detail {

/// Converts to whole numbers alone, or to floating-point ones alone.
template <bool Whole>
struct only_number {
    template <class T,
              class = std::enable_if_t<Whole ? std::is_integral_v<T> : std::is_floating_point_v<T>>>
    operator T() const;
};

template <class F>
struct unwrapped {
    using type = const F;
};
template <class F>
struct unwrapped<std::reference_wrapper<F>> {
    using type = F;
};

// The braces keep a parameter that is `auto` from being deduced, so no body is compiled for these.
template <class F, class State, bool Whole, class... Third>
auto test_second(int)
    -> decltype(std::declval<typename unwrapped<F>::type&>()(std::declval<const State&>(),
                                                             {only_number<Whole>()},
                                                             std::declval<Third>()...),
                std::true_type());
template <class F, class State, bool Whole, class... Third>
std::false_type test_second(...);

/// Whether the second parameter is declared as a whole number, or as a floating-point one, with no
/// overload for the other.
template <class F, class State, bool Whole, class... Third>
inline constexpr bool second_is = decltype(test_second<F, State, Whole, Third...>(0))::value &&
                                  !decltype(test_second<F, State, !Whole, Third...>(0))::value;

/// What a callable takes after the state.
enum class node_arguments { none, time, node, time_and_node };

/// A second and last parameter of no declared type gets `Generic`.
template <class F, class State, class Real, node_arguments Generic>
constexpr node_arguments arguments_of() {
    if constexpr (std::is_invocable_v<const F&, const State&, Real, std::size_t>) {
        static_assert(!second_is<F, State, true, std::size_t>,
                      "in f(x, t, node) the second parameter is the time, which a whole number "
                      "would cut off. Declare it as a double, or write f(x, node)");
        return node_arguments::time_and_node;
    } else if constexpr (second_is<F, State, true>) {
        return node_arguments::node;
    } else if constexpr (second_is<F, State, false>) {
        return node_arguments::time;
    } else if constexpr (std::is_invocable_v<const F&, const State&,
                                             std::conditional_t<Generic == node_arguments::time,
                                                                Real, std::size_t>>) {
        return Generic;
    } else {
        static_assert(std::is_invocable_v<const F&, const State&>,
                      "a node's own dynamics are called as f(x), f(x, t), f(x, node) or "
                      "f(x, t, node), where x is a number if the dimension is 1 and a std::array "
                      "otherwise");
        return node_arguments::none;
    }
}

template <node_arguments Arguments, class F, class State, class Real>
auto call_node(const F& f, const State& x, [[maybe_unused]] Real t,
               [[maybe_unused]] std::size_t node) {
    if constexpr (Arguments == node_arguments::time_and_node)
        return f(x, t, node);
    else if constexpr (Arguments == node_arguments::time)
        return f(x, t);
    else if constexpr (Arguments == node_arguments::node)
        return f(x, node);
    else
        return f(x);
}

} // namespace cia_odeint::detail

#endif
