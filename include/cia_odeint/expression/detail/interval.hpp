#ifndef CIA_ODEINT_EXPRESSION_DETAIL_INTERVAL_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_INTERVAL_HPP

#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/expression/detail/operation.hpp>

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace cia_odeint::detail {

/// Holds all values that an expression takes while its operands range over their intervals, up to
/// rounding. It may be too wide where an operand occurs twice. By default it holds every number.
struct interval {
    double low = -HUGE_VAL;
    double high = HUGE_VAL;

    bool is_point() const { return low == high; }
    bool is_zero() const { return low == 0 && high == 0; }
};

/// The least interval that holds these. A NaN could be anything.
inline interval hull_of(std::initializer_list<double> values) {
    if (std::any_of(values.begin(), values.end(), [](double one) { return std::isnan(one); }))
        return {};
    return {std::min(values), std::max(values)};
}

inline interval magnitude_of(interval a) {
    return {std::max({0.0, a.low, -a.high}), std::max(-a.low, a.high)};
}

/// Of a sine or a cosine, whose first crest is at `crest`.
inline interval wave_over(operation op, interval a, double crest) {
    const auto reaches = [&](double place) {
        return !(place + two_pi * std::ceil((a.low - place) / two_pi) > a.high);
    };
    if (!(a.high - a.low < two_pi))
        return {-1, 1};
    const interval ends = hull_of({apply(op, a.low, 0, 0), apply(op, a.high, 0, 0)});
    return {reaches(crest + pi) ? -1 : ends.low, reaches(crest) ? 1 : ends.high};
}

/// Numbers the smooth pieces of an operation that has a jump or a kink. The result is a point if
/// the operands stay on one piece. It is 0 for all other operations.
inline interval piece_of(operation op, interval a, interval b) {
    switch (op) {
    case operation::abs:
        return piece_of(operation::less, a, {0, 0});
    case operation::min:
    case operation::max:
    case operation::less:
        return {a.high < b.low ? 1.0 : 0.0, a.low < b.high ? 1.0 : 0.0};
    case operation::less_equal:
        return {a.high <= b.low ? 1.0 : 0.0, a.low <= b.high ? 1.0 : 0.0};
    case operation::wrap:
        return hull_of({std::nearbyint(a.low / b.low), std::nearbyint(a.low / b.high),
                        std::nearbyint(a.high / b.low), std::nearbyint(a.high / b.high)});
    default:
        return {0, 0};
    }
}

/// For operations of one or two operands. `is_same` says that both are one expression.
inline interval apply(operation op, interval a, interval b, bool is_same) {
    const auto at_corners = [](interval first, interval second, auto f) {
        return hull_of({f(first.low, second.low), f(first.low, second.high),
                        f(first.high, second.low), f(first.high, second.high)});
    };
    const auto plain = [op](double first, double second) { return apply(op, first, second, 0); };
    const auto product = [](double first, double second) {
        return first == 0 || second == 0 ? 0 : first * second;
    };
    switch (op) {
    case operation::sin:
        return wave_over(op, a, pi / 2);
    case operation::cos:
        return wave_over(op, a, 0);
    case operation::log:
    case operation::sqrt:
        return hull_of({plain(std::max(0.0, a.low), 0), plain(std::max(0.0, a.high), 0)});
    case operation::abs:
        return magnitude_of(a);
    case operation::add:
        return hull_of({a.low + b.low, a.high + b.high});
    case operation::subtract:
        return hull_of({a.low - b.high, a.high - b.low});
    case operation::multiply:
    case operation::scale:
        return is_same ? at_corners(magnitude_of(a), magnitude_of(a), product)
                       : at_corners(a, b, product);
    case operation::divide:
        if (b.low < 0 && b.high > 0)
            return a.is_zero() ? a : interval();
        if (b.low == 0 || b.high == 0)
            return at_corners(
                a, b.low == 0 ? interval{1 / b.high, HUGE_VAL} : interval{-HUGE_VAL, 1 / b.low},
                product);
        return at_corners(a, b, plain);
    case operation::power:
        if (b.is_point() && std::fmod(b.low, 2) == 0)
            return at_corners(magnitude_of(a), b, plain);
        return a.low >= 0 || (b.is_point() && b.low > 0) ? at_corners(a, b, plain) : interval();
    case operation::wrap:
        if (piece_of(op, a, b).is_point())
            return at_corners(a, b, plain);
        return {-magnitude_of(b).high / 2, magnitude_of(b).high / 2};
    case operation::less:
    case operation::less_equal:
        return piece_of(op, a, b);
    case operation::negate:
    case operation::tanh:
    case operation::exp:
    case operation::expm1:
    case operation::exprel:
    case operation::min:
    case operation::max: // These are monotone.
        return at_corners(a, b, plain);
    default:
        return {};
    }
}

} // namespace cia_odeint::detail

#endif
