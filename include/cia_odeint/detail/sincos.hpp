#ifndef CIA_ODEINT_DETAIL_SINCOS_HPP
#define CIA_ODEINT_DETAIL_SINCOS_HPP

#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/detail/simd.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

namespace cia_odeint::detail {
inline namespace CIA_ODEINT_ISA {

template <class Real>
struct circle_constants;

/// `pieces` sum to 2 pi, and are so short that their products with the turns up to `largest` are
/// exact (Cody and Waite). With z = r^2 and |r| <= pi, sin(r / 2) = r / 2 + r z sine(z) and
/// cos(r / 2) = 1 + z cosine(z), by interpolation at Chebyshev points.
template <>
struct circle_constants<double> {
    static constexpr double largest = 1e10;
    static constexpr double rounder = 0x1.8p52;
    static constexpr std::array pieces{0x1.921fb8p+2, -0x1.5dde98p-21, 0x1.8469898cc517p-46};
    static constexpr std::array sine{-0.020833333333333332,   0.0002604166666666661,
                                     -1.5500992063480379e-06, 5.38228890998812e-09,
                                     -1.2232474420866207e-11, 1.9603243547393832e-14,
                                     -2.332752674664877e-17,  2.0838667661815027e-20};
    static constexpr std::array cosine{-0.125,
                                       0.0026041666666666457,
                                       -2.1701388888844597e-05,
                                       9.688120036093999e-08,
                                       -2.691144312648363e-10,
                                       5.096833616085968e-13,
                                       -6.997484063294484e-16,
                                       7.061045043333391e-19};
};

template <>
struct circle_constants<float> {
    static constexpr float largest = 2e4F;
    static constexpr float rounder = 0x1.8p23F;
    static constexpr std::array pieces{0x1.922p+2F, -0x1.2aep-16F, -0x1.de973ep-29F};
    static constexpr std::array sine{-0.0208333325F, 0.000260413808F, -1.54864867e-06F,
                                     5.14577735e-09F};
    static constexpr std::array cosine{-0.125F,        0.00260416621F,   -2.17010171e-05F,
                                       9.6775494e-08F, -2.56799658e-10F, 0.0F};
};

/// The same angles, with those beyond `largest` brought between -pi and pi.
template <class Real>
BOOST_NOINLINE batch<Real> unwound(batch<Real> x) {
    return map_lanes(x, [](Real v) {
        const double wide = v;
        return std::abs(v) > circle_constants<Real>::largest
                   ? static_cast<Real>(std::atan2(std::sin(wide), std::cos(wide)))
                   : v;
    });
}

/// cos x + i sin x, to a few roundings of 1 for every x. Doubling the half angle needs no
/// quadrants, and so no branches: this takes a third of the time of xsimd's sincos. The vectors go
/// through each stage together, which hides the latency of its chain of operations.
template <class Real, std::size_t Count>
BOOST_FORCEINLINE std::array<complex_number<batch<Real>>, Count>
unit_circles(std::array<batch<Real>, Count> x) {
    using vector = batch<Real>;
    using constants = circle_constants<Real>;
    constexpr auto all = std::make_index_sequence<Count>{};
    typename vector::batch_bool_type is_far(false);
    unrolled(all, [&](std::size_t k) {
        is_far = is_far | (xsimd::abs(x[k]) > vector(constants::largest));
    });
    if (BOOST_UNLIKELY(xsimd::any(is_far)))
        unrolled(all, [&](std::size_t k) { x[k] = unwound(x[k]); });

    std::array<vector, Count> turns;
    std::array<vector, Count> z;
    unrolled(all, [&](std::size_t k) {
        turns[k] =
            xsimd::fma(x[k], vector(static_cast<Real>(1 / two_pi)), vector(constants::rounder)) -
            constants::rounder;
    });
    for (const Real piece : constants::pieces)
        unrolled(all, [&](std::size_t k) { x[k] = xsimd::fnma(turns[k], vector(piece), x[k]); });
    unrolled(all, [&](std::size_t k) { z[k] = x[k] * x[k]; });
    auto sine = polynomials(constants::sine, z);
    auto cosine = polynomials(constants::cosine, z);
    unrolled(all, [&](std::size_t k) {
        sine[k] = x[k] * xsimd::fma(z[k], sine[k], vector(Real{0.5}));
        cosine[k] = xsimd::fma(z[k], cosine[k], vector(Real{1}));
    });
    std::array<complex_number<vector>, Count> result;
    unrolled(all, [&](std::size_t k) {
        const vector twice = sine[k] + sine[k];
        result[k] = {xsimd::fnma(twice, sine[k], vector(Real{1})), twice * cosine[k]};
    });
    return result;
}

template <class Real>
BOOST_FORCEINLINE complex_number<batch<Real>> unit_circle(batch<Real> x) {
    return unit_circles<Real, 1>({x})[0];
}

/// The same for a row of a tile.
template <class Real>
void unit_circle_row(const Real* x, std::size_t count, Real* cosines, Real* sines) {
    using vector = batch<Real>;
    constexpr std::size_t abreast = std::min<std::size_t>(4, padded(1) / vector::size);
    constexpr auto all = std::make_index_sequence<abreast>{};
    for (std::size_t i = 0; i < count; i += abreast * vector::size) {
        std::array<vector, abreast> angles;
        unrolled(all, [&](std::size_t k) {
            angles[k] = vector::load_unaligned(x + i + k * vector::size);
        });
        const auto points = unit_circles(angles);
        unrolled(all, [&](std::size_t k) {
            points[k].re.store_unaligned(cosines + i + k * vector::size);
            points[k].im.store_unaligned(sines + i + k * vector::size);
        });
    }
}

template <class T>
BOOST_FORCEINLINE complex_number<dual<T>> unit_circle(dual<T> x) {
    const auto z = unit_circle(x.value);
    return {{z.re, -z.im * x.tangent}, {z.im, z.re * x.tangent}};
}

/// 2 pi x / period. Whole periods come off exactly before x is scaled.
template <class Number>
Number angle_of(Number x, double period) {
    using vector = decltype(value_of(x));
    using real = typename vector::value_type;
    vector reduced = value_of(x);
    if (xsimd::any(xsimd::abs(reduced) > vector(static_cast<real>(4 * period))))
        reduced = map_lanes(reduced, [&](real v) {
            return static_cast<real>(std::fmod(static_cast<double>(v), period));
        });
    const vector scale(static_cast<real>(two_pi / period));
    return chain(x, reduced * scale, [&] { return scale; });
}

template <class Number>
BOOST_FORCEINLINE complex_number<Number> unit_circle(Number x, double period) {
    return unit_circle(period == two_pi ? x : angle_of(x, period));
}

} // namespace CIA_ODEINT_ISA
} // namespace cia_odeint::detail

#endif
