#ifndef CIA_ODEINT_DETAIL_DUAL_HPP
#define CIA_ODEINT_DETAIL_DUAL_HPP

#include <type_traits>

namespace cia_odeint::detail {

/// A value and its derivative in one direction. A kernel written for any number type gives the
/// Jacobian-vector product when it runs on these.
template <class T>
struct dual {
    T value;
    T tangent;

    dual() = default;
    dual(T constant) : value(constant), tangent(0) {}
    dual(T at, T slope) : value(at), tangent(slope) {}

    friend dual operator-(dual a) { return {-a.value, -a.tangent}; }
    friend dual operator+(dual a, dual b) { return {a.value + b.value, a.tangent + b.tangent}; }
    friend dual operator-(dual a, dual b) { return {a.value - b.value, a.tangent - b.tangent}; }
    friend dual operator+(dual a, T b) { return {a.value + b, a.tangent}; }
    friend dual operator-(dual a, T b) { return {a.value - b, a.tangent}; }
    friend dual operator*(dual a, T b) { return {a.value * b, a.tangent * b}; }
    friend dual operator*(T a, dual b) { return b * a; }
    friend dual operator*(dual a, dual b) {
        return {a.value * b.value, a.value * b.tangent + a.tangent * b.value};
    }
    dual& operator+=(dual other) { return *this = *this + other; }
    dual& operator-=(dual other) { return *this = *this - other; }
};

template <class T, bool Tangent>
using dual_if = std::conditional_t<Tangent, dual<T>, T>;

template <class T>
T value_of(T number) {
    return number;
}
template <class T>
T value_of(dual<T> number) {
    return number.value;
}

/// What a kernel is run for: the number itself, or a dual number's tangent.
template <class T>
T result_of(T number) {
    return number;
}

template <class T>
T result_of(dual<T> number) {
    return number.tangent;
}

/// f(x), given its value and a function for its slope, which only a dual number calls.
template <class T, class Slope>
T chain(T /*x*/, T value, Slope&& /*slope*/) {
    return value;
}
template <class T, class Slope>
dual<T> chain(dual<T> x, T value, Slope&& slope) {
    return {value, x.tangent * slope()};
}

/// std::complex is specified only for floating-point types.
template <class Number>
struct complex_number {
    Number re;
    Number im;

    friend complex_number operator*(complex_number a, complex_number b) {
        return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
    }
    friend complex_number operator+(complex_number a, complex_number b) {
        return {a.re + b.re, a.im + b.im};
    }
};

/// z^n for |z| = 1, by squaring.
template <class Number>
complex_number<Number> unit_power(complex_number<Number> z, long long n, Number one) {
    if (n == 0)
        return {one, Number(decltype(value_of(one))(0))};
    if (n < 0) {
        z.im = -z.im;
        n = -n;
    }
    for (; n % 2 == 0; n /= 2)
        z = z * z;
    complex_number<Number> result = z;
    while ((n /= 2) > 0) {
        z = z * z;
        if (n % 2 == 1)
            result = result * z;
    }
    return result;
}

} // namespace cia_odeint::detail

#endif
