#ifndef CIA_ODEINT_STATE_DETAIL_FINITE_HPP
#define CIA_ODEINT_STATE_DETAIL_FINITE_HPP

#include <cia_odeint/detail/magnitude.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/state/detail/latest_evaluation.hpp>
#include <cia_odeint/state/detail/state_layout.hpp>
#include <cia_odeint/state/non_finite_error.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace cia_odeint::detail {

/// Throws non_finite_error for the first entry of [first, last) that is NaN or infinite.
template <class Real>
void require_finite_range(const Real* values, std::size_t first, std::size_t last,
                          const state_layout* layout, const char* what, double time) {
    if (all_finite(values + first, last - first))
        return;
    while (std::isfinite(values[first]))
        ++first;
    if (layout == nullptr)
        fail_at_time(time, "entry ", first, " of the ", what, " is ", values[first]);
    fail_at_time(time, "the ", what, " of node ", layout->name_at(first / layout->dimension()),
                 " is ", values[first], " in component ", first % layout->dimension());
}

template <class Real>
void require_finite_values(const Real* values, std::size_t count, const state_layout* layout,
                           const char* what, double time) {
    parallel_ranges(count, count / 8, [&](std::size_t first, std::size_t last) {
        require_finite_range(values, first, last, layout, what, time);
    });
}

} // namespace cia_odeint::detail

#endif
