#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_KERNEL_VALUES_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_KERNEL_VALUES_HPP

#include <cstddef>
#include <functional>

namespace cia_odeint::detail {

/// A user's kernel phi(r^2), on `count` squares.
using kernel_values = std::function<void(const double* squares, std::size_t count, double* values)>;

} // namespace cia_odeint::detail

#endif
