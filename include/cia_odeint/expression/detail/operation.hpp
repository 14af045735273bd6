#ifndef CIA_ODEINT_EXPRESSION_DETAIL_OPERATION_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_OPERATION_HPP

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace cia_odeint::detail {

enum class operation : std::uint8_t {
    // No operand.
    constant,
    leaf,
    // One.
    negate,
    sin,
    cos,
    tanh,
    exp,
    expm1,
    log,
    sqrt,
    abs,
    exprel,       ///< (e^a - 1) / a, and 1 at 0.
    exprel_slope, ///< Its derivative.
    finite,       ///< a, or 0 if that is not finite.
    // Two.
    add,
    subtract,
    multiply,
    divide,
    power,
    product_error, ///< What rounding takes from a b.
    wrap,          ///< a less the nearest multiple of b.
    min,
    max,
    less,
    less_equal,
    scale, ///< a b, but 0 where a is: a tangent of 0 stays 0 at an infinite slope.
    // Three.
    select ///< b where a is not 0, and otherwise c.
};

constexpr std::size_t arity(operation op) {
    return op <= operation::leaf ? 0 : op < operation::add ? 1 : op < operation::select ? 2 : 3;
}

inline double exprel(double x) {
    return x == 0 ? 1 : std::isinf(x) && x > 0 ? x : std::expm1(x) / x;
}

inline double exprel_slope(double x) {
    if (!(std::abs(x) < 0.5))
        return (std::exp(x) - exprel(x)) / x;
    double sum = 0;
    double term = 0.5; // x^k / (k + 2)!
    for (int k = 0; k < 16; ++k, term *= x / (k + 2))
        sum += (k + 1) * term;
    return sum;
}

/// On single numbers. A NaN operand gives NaN, even from a comparison, so that none is hidden.
inline double apply(operation op, double a, double b, double c) {
    const auto truth = [&](bool holds) { return std::isunordered(a, b) ? NAN : holds ? 1.0 : 0.0; };
    switch (op) {
    case operation::negate:
        return -a;
    case operation::sin:
        return std::sin(a);
    case operation::cos:
        return std::cos(a);
    case operation::tanh:
        return std::tanh(a);
    case operation::exp:
        return std::exp(a);
    case operation::expm1:
        return std::expm1(a);
    case operation::log:
        return std::log(a);
    case operation::sqrt:
        return std::sqrt(a);
    case operation::abs:
        return std::abs(a);
    case operation::exprel:
        return exprel(a);
    case operation::exprel_slope:
        return exprel_slope(a);
    case operation::finite:
        return std::isfinite(a) ? a : 0;
    case operation::add:
        return a + b;
    case operation::subtract:
        return a - b;
    case operation::multiply:
        return a * b;
    case operation::divide:
        return a / b;
    case operation::power:
        return std::pow(a, b);
    case operation::product_error:
        return std::fma(a, b, -(a * b));
    case operation::wrap:
        return a - b * std::nearbyint(a / b);
    case operation::min:
        return b < a || std::isnan(b) ? b : a;
    case operation::max:
        return b > a || std::isnan(b) ? b : a;
    case operation::less:
        return truth(a < b);
    case operation::less_equal:
        return truth(a <= b);
    case operation::scale:
        return a == 0 ? 0 : a * b;
    case operation::select:
        return std::isnan(a) ? a : a != 0 ? b : c;
    case operation::constant:
    case operation::leaf:
        break;
    }
    return a;
}

} // namespace cia_odeint::detail

#endif
