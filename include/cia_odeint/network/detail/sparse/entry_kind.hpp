#ifndef CIA_ODEINT_NETWORK_DETAIL_SPARSE_ENTRY_KIND_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SPARSE_ENTRY_KIND_HPP

#include <cstddef>

namespace cia_odeint::detail {

/// What multiplies the entries of a pattern. Only `weighted` stores values.
enum class entry_kind { plus, minus, weighted };

constexpr entry_kind kind_of(double value) {
    return value == 1 ? entry_kind::plus : value == -1 ? entry_kind::minus : entry_kind::weighted;
}

template <entry_kind Kind>
constexpr double entry_value([[maybe_unused]] const double* values,
                             [[maybe_unused]] std::size_t entry) {
    if constexpr (Kind == entry_kind::weighted)
        return values[entry];
    else
        return Kind == entry_kind::plus ? 1.0 : -1.0;
}

} // namespace cia_odeint::detail

#endif
