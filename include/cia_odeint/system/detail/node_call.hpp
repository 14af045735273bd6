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

/// What a callable takes after its leading arguments.
enum class node_arguments { none, time, node, time_and_node };

/// How to call an F that takes the `Leading` arguments first: the state, and the sums if it has
/// any.
template <class F, class Real, class... Leading>
class node_caller {
    // The braces keep a parameter that is `auto` from being deduced, so no body is compiled for
    // these.
    template <bool Whole, class... Last>
    static auto test_next(int)
        -> decltype(std::declval<typename unwrapped<F>::type&>()(std::declval<const Leading&>()...,
                                                                 {only_number<Whole>()},
                                                                 std::declval<Last>()...),
                    std::true_type());
    template <bool Whole, class... Last>
    static std::false_type test_next(...);

    /// Whether the next parameter is declared as a whole number, or as a floating-point one, with
    /// no overload for the other.
    template <bool Whole, class... Last>
    static constexpr bool next_is = decltype(test_next<Whole, Last...>(0))::value &&
                                    !decltype(test_next<!Whole, Last...>(0))::value;

    template <class... More>
    static constexpr bool takes = std::is_invocable_v<const F&, const Leading&..., More...>;

public:
    /// A single further parameter of no declared type gets `Generic`.
    template <node_arguments Generic>
    static constexpr node_arguments arguments() {
        if constexpr (takes<Real, std::size_t>) {
            static_assert(!next_is<true, std::size_t>,
                          "in f(x, t, node) the second parameter is the time, which a whole number "
                          "would cut off. Declare it as a double, or write f(x, node)");
            return node_arguments::time_and_node;
        } else if constexpr (next_is<true>) {
            return node_arguments::node;
        } else if constexpr (next_is<false>) {
            return node_arguments::time;
        } else if constexpr (takes<std::conditional_t<Generic == node_arguments::time, Real,
                                                      std::size_t>>) {
            return Generic;
        } else {
            static_assert(takes<>,
                          "a node's own dynamics are called as f(x), f(x, t), f(x, node) or "
                          "f(x, t, node), with the sums after x if they take any. x is a number if "
                          "the dimension is 1 and a std::array otherwise, and so are the sums");
            return node_arguments::none;
        }
    }

    template <node_arguments Arguments>
    static auto call(const F& f, [[maybe_unused]] Real t, [[maybe_unused]] std::size_t node,
                     const Leading&... leading) {
        if constexpr (Arguments == node_arguments::time_and_node)
            return f(leading..., t, node);
        else if constexpr (Arguments == node_arguments::time)
            return f(leading..., t);
        else if constexpr (Arguments == node_arguments::node)
            return f(leading..., node);
        else
            return f(leading...);
    }
};

} // namespace cia_odeint::detail

#endif
