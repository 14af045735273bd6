#ifndef CIA_ODEINT_DETAIL_SINCOS_HPP
#define CIA_ODEINT_DETAIL_SINCOS_HPP

#include <cia_odeint/detail/simd.hpp>

#include <cmath>
#include <type_traits>

namespace cia_odeint::detail {

inline constexpr double pi = 3.141592653589793238462643383279502884;
inline constexpr double two_pi = 2 * pi;

/// cos x + i sin x, to rounding for every x.
template <class Real>
complex_number<batch<Real>> unit_circle(batch<Real> x) {
    using vector = batch<Real>;
    constexpr bool is_double = std::is_same_v<Real, double>;
    if (xsimd::any(xsimd::abs(x) > vector(Real{60}))) {
        if (xsimd::any(xsimd::abs(x) > vector(static_cast<Real>(is_double ? 1e10 : 2e4))))
            return {map_lanes(x, [](Real v) { return std::cos(v); }),
                    map_lanes(x, [](Real v) { return std::sin(v); })};
        // Cody and Waite: 2 pi in pieces so short that their products with the turns are exact.
        const vector turns = xsimd::nearbyint(x * static_cast<Real>(1 / two_pi));
        if constexpr (is_double)
            for (const double piece : {0x1.921fb8p+2, -0x1.5dde98p-21, 0x1.8469898cc517p-46})
                x -= turns * piece;
        else
            for (const float piece : {0x1.922p+2F, -0x1.2aep-16F, -0x1.de973ep-29F})
                x -= turns * piece;
    }
    const auto [sine, cosine] = xsimd::sincos(x);
    return {cosine, sine};
}

template <class T>
complex_number<dual<T>> unit_circle(dual<T> x) {
    const auto z = unit_circle(x.value);
    return {{z.re, -z.im * x.tangent}, {z.im, z.re * x.tangent}};
}

/// cos + i sin of 2 pi x / period. Whole periods come off exactly before x is scaled.
template <class Number>
complex_number<Number> unit_circle(Number x, double period) {
    if (period == two_pi)
        return unit_circle(x);
    using vector = decltype(value_of(x));
    using real = typename vector::value_type;
    vector reduced = value_of(x);
    if (xsimd::any(xsimd::abs(reduced) > vector(static_cast<real>(4 * period))))
        reduced = map_lanes(reduced, [&](real v) {
            return static_cast<real>(std::fmod(static_cast<double>(v), period));
        });
    const vector scale(static_cast<real>(two_pi / period));
    return unit_circle(chain(x, reduced * scale, [&] { return scale; }));
}

} // namespace cia_odeint::detail

#endif
