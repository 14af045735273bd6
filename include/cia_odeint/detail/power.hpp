#ifndef CIA_ODEINT_DETAIL_POWER_HPP
#define CIA_ODEINT_DETAIL_POWER_HPP

#include <cia_odeint/detail/simd.hpp>

#include <array>
#include <cstdint>
#include <cstring>

// The two halves of a power, without the special cases that make a library's several times slower.
// The polynomials interpolate at Chebyshev points, and are right to rounding.
namespace cia_odeint::detail {

template <class To, class From>
BOOST_FORCEINLINE To same_bits(const From& from) {
    static_assert(sizeof(To) == sizeof(From));
    To to;
    std::memcpy(static_cast<void*>(&to), &from, sizeof to);
    return to;
}

/// For x that is positive, finite and normal.
BOOST_FORCEINLINE batch<double> binary_logarithm(batch<double> x) {
    using words = xsimd::batch<std::uint64_t>;
    constexpr std::array series{2.8853900817779268, 0.9617966939259898, 0.5770780163455151,
                                0.412198585842058,  0.3205985347902862, 0.2623343592306867,
                                0.2209129040979161, 0.21366084067294303};
    // x = 2^e m with m near 1, and log m = 2 atanh((m - 1) / (m + 1)).
    constexpr std::uint64_t one = 0x3ff0000000000000;
    constexpr std::uint64_t root_of_half = 0x3fe6a09e667f3bcd;
    const auto bits = same_bits<words>(x);
    const words biased = (bits + words(one - root_of_half)) >> 52;
    const auto m = same_bits<batch<double>>(bits + words(one) - (biased << 52));
    const auto e = same_bits<batch<double>>(biased | words(0x4330000000000000)) - (0x1p52 + 1023);
    const batch<double> s = (m - 1.0) / (m + 1.0);
    return xsimd::fma(s, polynomial(series, s * s), e);
}

/// 2^y, for |y| < 1000.
BOOST_FORCEINLINE batch<double> power_of_two(batch<double> y) {
    using words = xsimd::batch<std::uint64_t>;
    constexpr std::array series{1.0,
                                0.6931471805599453,
                                0.24022650695910158,
                                0.055504108664821625,
                                0.009618129107587256,
                                0.001333355814640647,
                                0.00015403530463724353,
                                1.5252733841556773e-05,
                                1.3215432535912375e-06,
                                1.0178057087733941e-07,
                                7.074194297288521e-09,
                                4.4558179083360645e-10};
    const batch<double> shifted = y + 0x1.8p52; // Its low bits are the nearest whole number.
    const batch<double> fraction = polynomial(series, y - (shifted - 0x1.8p52));
    return same_bits<batch<double>>(same_bits<words>(fraction) + (same_bits<words>(shifted) << 52));
}

} // namespace cia_odeint::detail

#endif
