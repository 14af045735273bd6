#ifndef CIA_ODEINT_DETAIL_INDEX_HPP
#define CIA_ODEINT_DETAIL_INDEX_HPP

#include <cia_odeint/detail/error.hpp>

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace cia_odeint::detail {

/// 32 bits halve the memory traffic of every table of nodes.
using node_index = std::uint32_t;

inline constexpr std::size_t max_nodes = 0x7fffffff;
inline constexpr node_index no_index = 0xffffffff;

/// For values already known to fit.
constexpr node_index to_index(std::size_t value) {
    return static_cast<node_index>(value);
}

constexpr double to_double(std::size_t value) {
    return static_cast<double>(value);
}

constexpr std::ptrdiff_t to_signed(std::size_t value) {
    return static_cast<std::ptrdiff_t>(value);
}

constexpr std::size_t divide_up(std::size_t value, std::size_t divisor) {
    return (value + divisor - 1) / divisor;
}

constexpr std::size_t round_up(std::size_t value, std::size_t multiple) {
    return divide_up(value, multiple) * multiple;
}

inline void require_node_count(std::size_t nodes) {
    if (nodes > max_nodes)
        fail<std::length_error>(nodes, " nodes are beyond the index type, which holds ", max_nodes);
}

/// Keeps a parameter out of template argument deduction, so that `K = 2` suits a float system.
template <class T>
struct type_identity {
    using type = T;
};
template <class T>
using non_deduced = typename type_identity<T>::type;

/// T, in a form that depends on a template's parameter. Code that uses it is compiled only where
/// the template is instantiated, which matters for Eigen's expressions.
template <class T, class Parameter>
using deferred = std::conditional_t<sizeof(Parameter) != 0, T, void>;

} // namespace cia_odeint::detail

#endif
