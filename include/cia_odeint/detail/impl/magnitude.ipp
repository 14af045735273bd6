#ifndef CIA_ODEINT_DETAIL_IMPL_MAGNITUDE_IPP
#define CIA_ODEINT_DETAIL_IMPL_MAGNITUDE_IPP

#include <cia_odeint/detail/magnitude.hpp>
#include <cia_odeint/detail/simd.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

namespace cia_odeint::detail {

/// 0 x is 0 for every finite x, and NaN otherwise.
template <class Real>
bool all_finite(const Real* values, std::size_t count) {
    using vector = batch<Real>;
    if (count < 2 * vector::size)
        return std::all_of(values, values + count, [](Real x) { return std::isfinite(x); });
    // The last two vectors may overlap the others.
    const Real* const last = values + count - 2 * vector::size;
    vector even = vector::load_unaligned(last) * Real{0};
    vector odd = vector::load_unaligned(last + vector::size) * Real{0};
    for (; values < last; values += 2 * vector::size) {
        even += vector::load_unaligned(values) * Real{0};
        odd += vector::load_unaligned(values + vector::size) * Real{0};
    }
    return xsimd::all(even + odd == vector(Real{0}));
}

template <class Real>
Real largest_magnitude(const Real* values, std::size_t count) {
    if (!all_finite(values, count))
        return std::numeric_limits<Real>::infinity();
    using vector = batch<Real>;
    vector lanes(Real{0});
    std::size_t i = 0;
    for (; i + vector::size <= count; i += vector::size)
        lanes = larger<Real>(lanes, xsimd::abs(vector::load_unaligned(values + i)));
    Real largest = largest_lane<Real>(lanes);
    for (; i < count; ++i)
        largest = std::max(largest, std::abs(values[i]));
    return largest;
}

} // namespace cia_odeint::detail

#endif
