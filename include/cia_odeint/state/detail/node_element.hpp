#ifndef CIA_ODEINT_STATE_DETAIL_NODE_ELEMENT_HPP
#define CIA_ODEINT_STATE_DETAIL_NODE_ELEMENT_HPP

#include <array>
#include <complex>
#include <cstddef>
#include <type_traits>

namespace cia_odeint::detail {

/// An element of a container that is a number, or holds several without a gap. `real` is void for
/// any other.
template <class Element, class = void>
struct node_element {
    using real = std::conditional_t<std::is_floating_point_v<Element>, Element, void>;
    static constexpr std::size_t width = 1;
};

template <class Real>
struct node_element<std::complex<Real>> {
    using real = Real;
    static constexpr std::size_t width = 2;
};

template <class Element, class Inner, std::size_t Count>
struct packed_element {
    using real = std::conditional_t<sizeof(Element) == Count * sizeof(Inner),
                                    typename node_element<Inner>::real, void>;
    static constexpr std::size_t width = Count * node_element<Inner>::width;
};

template <class Inner, std::size_t Size>
struct node_element<std::array<Inner, Size>>
    : packed_element<std::array<Inner, Size>, Inner, Size> {};

/// Eigen's vectors and arrays of a fixed size.
template <class Vector>
struct node_element<
    Vector, std::enable_if_t<(Vector::SizeAtCompileTime > 0 && Vector::IsVectorAtCompileTime)>>
    : packed_element<Vector, typename Vector::Scalar,
                     static_cast<std::size_t>(Vector::SizeAtCompileTime)> {};

template <class Element>
inline constexpr bool is_packed_element =
    std::is_class_v<Element>&& std::is_floating_point_v<typename node_element<Element>::real>;
template <class Real>
inline constexpr bool is_packed_element<std::complex<Real>> = false;

} // namespace cia_odeint::detail

#endif
