#ifndef CIA_ODEINT_EXPRESSION_VECTORISED_HPP
#define CIA_ODEINT_EXPRESSION_VECTORISED_HPP

#include <cia_odeint/expression/math.hpp>

#include <array>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>

namespace cia_odeint {

template <class F>
struct vectorised_callable {
    F f;
};

/// Marks a callable that is written for any number type, with the functions in `cia_odeint::math`.
/// It is called with symbols, and what it does to them runs on vector instructions, and on dual
/// numbers for an exact Jacobian. If it later does something else, as when a variable that it
/// captures by reference has changed, the system throws.
template <class F>
vectorised_callable<F> vectorised(F f) {
    return {std::move(f)};
}

namespace detail {

template <class F>
inline constexpr bool is_vectorised = false;
template <class F>
inline constexpr bool is_vectorised<vectorised_callable<F>> = true;

/// A vectorised callable, without its type.
struct traced_function {
    std::size_t arguments;
    std::size_t results;
    std::function<void(recorder&, const math::symbol* arguments, math::symbol* results)> call;
};

template <std::size_t Size>
auto to_symbols(const math::symbol* first) {
    if constexpr (Size == 1) {
        return *first;
    } else {
        std::array<math::symbol, Size> all;
        for (std::size_t c = 0; c < Size; ++c)
            all[c] = first[c];
        return all;
    }
}

template <class T>
inline constexpr std::size_t symbol_count = std::is_convertible_v<T, math::symbol> ? 1 : 0;
template <class T, std::size_t Size>
inline constexpr std::size_t symbol_count<std::array<T, Size>> = Size* symbol_count<T>;

template <class T>
math::symbol* put_symbols(const T& value, math::symbol* target) {
    if constexpr (std::is_convertible_v<T, math::symbol>)
        *target++ = value;
    else
        for (const auto& one : value)
            target = put_symbols(one, target);
    return target;
}

/// `call(arguments, node)` returns a symbol, or arrays of them.
template <class Call>
traced_function trace(std::size_t arguments, Call call) {
    constexpr std::size_t results =
        symbol_count<std::invoke_result_t<const Call&, const math::symbol*, math::node_symbol>>;
    static_assert(results > 0, "a vectorised callable must return a number of the type that it is "
                               "given, or a std::array of them");
    return {arguments, results,
            [call = std::move(call)](recorder& tape, const math::symbol* given, math::symbol* out) {
                tape.callable = reinterpret_cast<const char*>(&call);
                tape.callable_size = sizeof call;
                put_symbols(call(given, math::node_symbol{&tape}), out);
            }};
}

} // namespace detail

} // namespace cia_odeint

#endif
