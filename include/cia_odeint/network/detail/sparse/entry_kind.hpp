#ifndef CIA_ODEINT_NETWORK_DETAIL_SPARSE_ENTRY_KIND_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SPARSE_ENTRY_KIND_HPP

#include <array>
#include <type_traits>

namespace cia_odeint::detail {

/// What multiplies the entries of a pattern. Only `weighted` stores values.
enum class entry_kind { plus, minus, weighted };

inline constexpr std::array entry_kinds{entry_kind::plus, entry_kind::minus, entry_kind::weighted};

constexpr entry_kind kind_of(double value) {
    return value == 1 ? entry_kind::plus : value == -1 ? entry_kind::minus : entry_kind::weighted;
}

/// Calls `body` with `kind` as a compile-time constant.
template <class Body>
void with_kind(entry_kind kind, Body&& body) {
    if (kind == entry_kind::plus)
        body(std::integral_constant<entry_kind, entry_kind::plus>());
    else if (kind == entry_kind::minus)
        body(std::integral_constant<entry_kind, entry_kind::minus>());
    else
        body(std::integral_constant<entry_kind, entry_kind::weighted>());
}

} // namespace cia_odeint::detail

#endif
