#ifndef CIA_ODEINT_EXPRESSION_MATH_HPP
#define CIA_ODEINT_EXPRESSION_MATH_HPP

#include <cia_odeint/expression/detail/recorder.hpp>

#include <cmath>
#include <cstddef>
#include <string_view>
#include <vector>

namespace cia_odeint::math {

/// The number type that a `vectorised` callable gets. It has no value, and so cannot decide an
/// `if`: a comparison is a symbol that is 0 or 1, for `select`.
class symbol {
public:
    symbol(double constant = 0) : constant_(constant) {}
    symbol(detail::recorder& tape, detail::recorder::value value) : tape_(&tape), value_(value) {}

    static symbol apply(detail::operation op, const symbol& a, const symbol& b = {},
                        const symbol& c = {}) {
        detail::recorder* tape = a.tape_ != nullptr   ? a.tape_
                                 : b.tape_ != nullptr ? b.tape_
                                                      : c.tape_;
        if (tape == nullptr)
            return detail::apply(op, a.constant_, b.constant_, c.constant_);
        const std::size_t count = arity(op);
        return {*tape, tape->apply(op, a.on(*tape), count > 1 ? b.on(*tape) : 0,
                                   count > 2 ? c.on(*tape) : 0)};
    }

    detail::recorder::value on(detail::recorder& tape) const {
        return tape_ != nullptr ? value_ : tape.constant(constant_);
    }

    friend symbol operator+(const symbol& a) { return a; }
    friend symbol operator-(const symbol& a) { return apply(detail::operation::negate, a); }
    friend symbol operator+(const symbol& a, const symbol& b) {
        return apply(detail::operation::add, a, b);
    }
    friend symbol operator-(const symbol& a, const symbol& b) {
        return apply(detail::operation::subtract, a, b);
    }
    friend symbol operator*(const symbol& a, const symbol& b) {
        return apply(detail::operation::multiply, a, b);
    }
    friend symbol operator/(const symbol& a, const symbol& b) {
        return apply(detail::operation::divide, a, b);
    }
    friend symbol operator<(const symbol& a, const symbol& b) {
        return apply(detail::operation::less, a, b);
    }
    friend symbol operator<=(const symbol& a, const symbol& b) {
        return apply(detail::operation::less_equal, a, b);
    }
    friend symbol operator>(const symbol& a, const symbol& b) {
        return apply(detail::operation::less, b, a);
    }
    friend symbol operator>=(const symbol& a, const symbol& b) {
        return apply(detail::operation::less_equal, b, a);
    }
    symbol& operator+=(const symbol& other) { return *this = *this + other; }
    symbol& operator-=(const symbol& other) { return *this = *this - other; }
    symbol& operator*=(const symbol& other) { return *this = *this * other; }
    symbol& operator/=(const symbol& other) { return *this = *this / other; }

private:
    detail::recorder* tape_ = nullptr;
    detail::recorder::value value_ = 0;
    double constant_ = 0;
};

/// The node that a `vectorised` callable gets, for `at`.
struct node_symbol {
    detail::recorder* tape;
};

// Each function takes plain numbers too.
using std::abs;
using std::cos;
using std::exp;
using std::expm1;
using std::log;
using std::pow;
using std::sin;
using std::sqrt;
using std::tan;
using std::tanh;

inline symbol sin(const symbol& a) {
    return symbol::apply(detail::operation::sin, a);
}
inline symbol cos(const symbol& a) {
    return symbol::apply(detail::operation::cos, a);
}
inline symbol tanh(const symbol& a) {
    return symbol::apply(detail::operation::tanh, a);
}
inline symbol exp(const symbol& a) {
    return symbol::apply(detail::operation::exp, a);
}
inline symbol expm1(const symbol& a) {
    return symbol::apply(detail::operation::expm1, a);
}
inline symbol log(const symbol& a) {
    return symbol::apply(detail::operation::log, a);
}
inline symbol sqrt(const symbol& a) {
    return symbol::apply(detail::operation::sqrt, a);
}
inline symbol abs(const symbol& a) {
    return symbol::apply(detail::operation::abs, a);
}
inline symbol exprel(const symbol& a) {
    return symbol::apply(detail::operation::exprel, a);
}
inline symbol tan(const symbol& a) {
    return sin(a) / cos(a);
}
inline symbol pow(const symbol& a, const symbol& b) {
    return symbol::apply(detail::operation::power, a, b);
}
inline symbol min(const symbol& a, const symbol& b) {
    return symbol::apply(detail::operation::min, a, b);
}
inline symbol max(const symbol& a, const symbol& b) {
    return symbol::apply(detail::operation::max, a, b);
}
inline symbol wrap(const symbol& a, const symbol& period) {
    return symbol::apply(detail::operation::wrap, a, period);
}
inline symbol select(const symbol& condition, const symbol& a, const symbol& b) {
    return symbol::apply(detail::operation::select, condition, a, b);
}

/// (e^x - 1) / x, and 1 at 0.
inline double exprel(double x) {
    return detail::exprel(x);
}
inline double min(double a, double b) {
    return detail::apply(detail::operation::min, a, b, 0);
}
inline double max(double a, double b) {
    return detail::apply(detail::operation::max, a, b, 0);
}
/// The image of `a` between -period / 2 and period / 2.
inline double wrap(double a, double period) {
    return detail::apply(detail::operation::wrap, a, period, 0);
}
inline double select(bool condition, double a, double b) {
    return condition ? a : b;
}

/// `values[node]`, for a vector with a value for each node.
template <class Real>
Real at(const std::vector<Real>& values, std::size_t node) {
    return values[node];
}

template <class Real>
symbol at(const std::vector<Real>& values, node_symbol node) {
    const std::string_view bytes(reinterpret_cast<const char*>(values.data()),
                                 values.size() * sizeof(Real));
    return {*node.tape, node.tape->parameter(&values, bytes, values.size(), [&](std::size_t i) {
                return static_cast<double>(values[i]);
            })};
}

} // namespace cia_odeint::math

#endif
