#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LANES_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LANES_HPP

#include <cia_odeint/detail/platform.hpp>

#include <Eigen/Core>

#include <cstddef>
#include <type_traits>

// A form multiplies a table that has one row of `Lanes` adjacent features for each node, so that
// one load fetches all that a link needs.
namespace cia_odeint::detail {

template <class Real, int Lanes>
using lane_array = Eigen::Array<Real, Lanes, 1>;

template <int Lanes, class Real>
auto table_row(Real* table, std::size_t row) {
    using plain = lane_array<std::remove_const_t<Real>, Lanes>;
    return Eigen::Map<std::conditional_t<std::is_const_v<Real>, const plain, plain>>(table +
                                                                                     row * Lanes);
}

/// The lanes of the next table, when `features` are left to place.
constexpr std::size_t lanes_for(std::size_t features) {
    return features > 4 ? 8 : features > 2 ? 4 : features;
}

/// Calls `body` with `lanes` as a compile-time constant.
template <class Body>
void with_lanes(std::size_t lanes, Body&& body) {
    switch (lanes) {
    case 1:
        return body(std::integral_constant<int, 1>{});
    case 2:
        return body(std::integral_constant<int, 2>{});
    case 4:
        return body(std::integral_constant<int, 4>{});
    default:
        return body(std::integral_constant<int, 8>{});
    }
}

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
