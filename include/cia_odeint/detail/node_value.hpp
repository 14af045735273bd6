#ifndef CIA_ODEINT_DETAIL_NODE_VALUE_HPP
#define CIA_ODEINT_DETAIL_NODE_VALUE_HPP

#include <cia_odeint/detail/differentiate.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

// Between the users' callables, which take and return numbers or arrays, and flat arrays.
namespace cia_odeint::detail {

template <class Real>
constexpr bool require_real() {
    static_assert(std::is_same_v<Real, double> || std::is_same_v<Real, float>,
                  "cia_odeint computes in float or double");
    return true;
}

/// A node's state as callables see it: a number, or an array of them.
template <std::size_t Dimension, class Real>
using node_state = std::conditional_t<Dimension == 1, Real, std::array<Real, Dimension>>;

template <std::size_t Dimension, class Real>
node_state<Dimension, Real> to_node_state(const Real* components) {
    if constexpr (Dimension == 1) {
        return *components;
    } else {
        std::array<Real, Dimension> state;
        std::copy_n(components, Dimension, state.begin());
        return state;
    }
}

/// The numbers in a number, an array or an array of arrays; 0 for any other type.
template <class T>
inline constexpr std::size_t flat_size = std::is_arithmetic_v<T> ? 1 : 0;
template <class T, std::size_t Size>
inline constexpr std::size_t flat_size<std::array<T, Size>> = Size* flat_size<T>;

template <class T, class Real>
void flatten_into(const T& value, Real* target) {
    if constexpr (std::is_arithmetic_v<T>)
        *target = static_cast<Real>(value);
    else
        for (std::size_t i = 0; i < value.size(); ++i)
            flatten_into(value[i], target + i * flat_size<typename T::value_type>);
}

template <class Real, class T>
std::array<Real, flat_size<T>> flatten(const T& value) {
    static_assert(flat_size<T> > 0, "the callable must return a number or a std::array of them");
    std::array<Real, flat_size<T>> flat;
    flatten_into(value, flat.data());
    return flat;
}

/// Applies `f`, from array to array, to each node. Its argument is `Dimension` rows of each tile.
template <std::size_t Dimension, class Rows, std::size_t Tiles, class F>
void map_nodes(const std::array<Rows, Tiles>& inputs, std::size_t count, Rows out, const F& f) {
    using argument = std::array<typename Rows::real, Dimension * Tiles>;
    const auto read = [&](std::size_t plane, std::size_t i) {
        argument x;
        for (std::size_t c = 0; c < x.size(); ++c)
            x[c] = inputs[c / Dimension].plane(plane)[c % Dimension][i];
        return x;
    };
    const auto write = [&](std::size_t plane, std::size_t i, const auto& result) {
        for (std::size_t k = 0; k < result.size(); ++k)
            out.plane(plane)[k][i] = result[k];
    };
    for (std::size_t i = 0; i < count; ++i) {
        write(0, i, f(read(0, i)));
        if constexpr (Rows::has_tangent)
            write(1, i, directional_derivative(f, read(0, i), read(1, i)));
    }
    out.pad(std::tuple_size_v<decltype(f(argument{}))>, count);
}

} // namespace cia_odeint::detail

#endif
