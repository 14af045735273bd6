#ifndef CIA_ODEINT_DETAIL_POWER_HPP
#define CIA_ODEINT_DETAIL_POWER_HPP

#include <cia_odeint/detail/simd.hpp>

#include <array>
#include <cstdint>
#include <limits>
#include <type_traits>

// Logarithms and exponentials, without the special cases that make a library's several times
// slower. The polynomials interpolate at Chebyshev points, and are right to rounding.
namespace cia_odeint::detail {
inline namespace CIA_ODEINT_ISA {

inline constexpr double log_of_two = 0.693147180559945309417232121458176568;

/// The bits of each lane.
template <class Real>
using lane_words =
    typename plain_vector<std::conditional_t<sizeof(Real) == 8, std::uint64_t, std::uint32_t>,
                          batch<Real>::size>::type;

/// For x that is positive, finite and normal.
BOOST_FORCEINLINE batch<double> binary_logarithm(batch<double> x) {
    constexpr std::array series{2.8853900817779268, 0.9617966939259898, 0.5770780163455151,
                                0.412198585842058,  0.3205985347902862, 0.2623343592306867,
                                0.2209129040979161, 0.21366084067294303};
    // x = 2^e m with m near 1, and log m = 2 atanh((m - 1) / (m + 1)).
    constexpr std::uint64_t one = 0x3ff0000000000000;
    constexpr std::uint64_t root_of_half = 0x3fe6a09e667f3bcd;
    const auto bits = same_bits<lane_words<double>>(x);
    const auto biased = (bits + (one - root_of_half)) >> 52;
    const auto m = same_bits<batch<double>>(bits + one - (biased << 52));
    const auto e = same_bits<batch<double>>(biased | 0x4330000000000000U) - (0x1p52 + 1023);
    const batch<double> s = (m - 1.0) / (m + 1.0);
    return xsimd::fma(s, polynomial(series, s * s), e);
}

/// 2^y = whole (1 + rest), where `whole` is a power of 2.
template <class Real>
struct split_power {
    batch<Real> whole;
    batch<Real> rest;
};

/// 2^f - 1, for |f| <= 1 / 2.
template <class Real>
BOOST_FORCEINLINE batch<Real> power_of_two_less_one(batch<Real> f) {
    constexpr std::array series{
        0.6931471805599453,     0.24022650695910158,    0.055504108664821625,
        0.009618129107587256,   0.001333355814640647,   0.00015403530463724353,
        1.5252733841556773e-05, 1.3215432535912375e-06, 1.0178057087733941e-07,
        7.074194297288521e-09,  4.4558179083360645e-10, 0.0};
    std::array<Real, sizeof(Real) == 8 ? 12 : 8> terms{};
    for (std::size_t k = 0; k < terms.size(); ++k)
        terms[k] = static_cast<Real>(series[k]);
    return f * polynomial(terms, f);
}

/// For |y| < 1000, or 120 in float.
template <class Real>
BOOST_FORCEINLINE split_power<Real> split_power_of_two(batch<Real> y) {
    constexpr int digits = std::numeric_limits<Real>::digits - 1;
    constexpr Real rounder = Real{1.5} * (std::uint64_t{1} << digits);
    const batch<Real> shifted = y + rounder; // Its low bits are the nearest whole number.
    const batch<Real> fraction = y - (shifted - rounder);
    using words = lane_words<Real>;
    return {same_bits<batch<Real>>(same_bits<words>(batch<Real>(Real{1})) +
                                   (same_bits<words>(shifted) << digits)),
            power_of_two_less_one<Real>(fraction)};
}

/// 2^y, for |y| < 1000.
BOOST_FORCEINLINE batch<double> power_of_two(batch<double> y) {
    const auto [whole, rest] = split_power_of_two<double>(y);
    return xsimd::fma(whole, rest, whole);
}

/// (e - 1) / (e + 1) with e = exp(2 x), where e - 1 keeps the digits of a small x.
template <class Real>
batch<Real> hyperbolic_tangent(batch<Real> x) {
    const batch<Real> saturated(Real{20});
    const auto [whole, rest] = split_power_of_two<Real>(
        larger<Real>(smaller<Real>(x, saturated), -saturated) * static_cast<Real>(2 / log_of_two));
    const batch<Real> less_one = xsimd::fma(whole, rest, whole - Real{1});
    return less_one / (less_one + Real{2});
}

} // namespace CIA_ODEINT_ISA
} // namespace cia_odeint::detail

#endif
