#ifndef CIA_ODEINT_EXPRESSION_DETAIL_VECTOR_FUNCTIONS_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_VECTOR_FUNCTIONS_HPP

#include <cia_odeint/detail/power.hpp>
#include <cia_odeint/expression/detail/operation.hpp>

#include <array>
#include <cstddef>
#include <limits>

namespace cia_odeint::detail {

inline namespace CIA_ODEINT_ISA {

/// The exact scalar operation on each lane, for rare operands.
BOOST_NOINLINE inline batch<double> by_lanes(operation op, batch<double> a, batch<double> b) {
    auto lanes = same_bits<std::array<double, batch<double>::size>>(a);
    const auto others = same_bits<std::array<double, batch<double>::size>>(b);
    for (std::size_t k = 0; k < lanes.size(); ++k)
        lanes[k] = apply(op, lanes[k], others[k], 0);
    return same_bits<batch<double>>(lanes);
}

/// e^x = whole (1 + rest), for |x| < 700. The multiples of log 2 come off in two exact pieces.
BOOST_FORCEINLINE split_power<double> split_exponential(batch<double> x) {
    using vector = batch<double>;
    const vector twos = xsimd::fma(x, vector(1 / log_of_two), vector(0x1.8p52)) - 0x1.8p52;
    x = xsimd::fnma(twos, vector(0x1.a39ef35793c76p-33),
                    xsimd::fnma(twos, vector(0x1.62e42feep-1), x));
    const auto power = same_bits<lane_words<double>>(twos + (0x1p52 + 1023)) << 52;
    return {same_bits<vector>(power), power_of_two_less_one<double>(x * (1 / log_of_two))};
}

/// `Op` is exp, expm1 or exprel.
template <operation Op>
BOOST_FORCEINLINE batch<double> exponential(batch<double> x) {
    using vector = batch<double>;
    if (BOOST_UNLIKELY(!xsimd::all(xsimd::abs(x) < vector(700.0))))
        return by_lanes(Op, x, x);
    const auto [whole, rest] = split_exponential(x);
    const vector value = xsimd::fma(whole, rest, Op == operation::exp ? whole : whole - 1.0);
    return Op == operation::exprel
               ? xsimd::select(xsimd::abs(x) < vector(1e-200), vector(1.0), value / x)
               : value;
}

inline bool are_positive_and_normal(batch<double> x) {
    using limits = std::numeric_limits<double>;
    return xsimd::all((x >= batch<double>(limits::min())) & (x <= batch<double>(limits::max())));
}

inline batch<double> logarithm(batch<double> x) {
    return are_positive_and_normal(x) ? binary_logarithm(x) * log_of_two
                                      : by_lanes(operation::log, x, x);
}

/// Right to a few roundings times the size of the result's logarithm.
inline batch<double> power(batch<double> base, batch<double> exponent) {
    if (are_positive_and_normal(base))
        if (const batch<double> y = exponent * binary_logarithm(base);
            xsimd::all(xsimd::abs(y) < batch<double>(1000.0)))
            return power_of_two(y);
    return by_lanes(operation::power, base, exponent);
}

} // namespace CIA_ODEINT_ISA

} // namespace cia_odeint::detail

#endif
