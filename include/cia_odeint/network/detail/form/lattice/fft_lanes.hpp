#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FFT_LANES_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FFT_LANES_HPP

#include <cia_odeint/network/detail/lanes.hpp>

#include <complex>
#include <cstddef>

// Eigen's FFT takes any type of number. With vectors for numbers, it transforms several lines at
// once.
namespace cia_odeint::detail {
inline namespace CIA_ODEINT_ISA {

struct fft_lanes {
    static constexpr std::size_t size = register_bytes / sizeof(double);
    using vector = plain_vector<double, size>::type;

    vector values;

    fft_lanes() = default;
    fft_lanes(double all) : values(vector{} + all) {}
    static fft_lanes of(const vector& given) {
        fft_lanes result;
        result.values = given;
        return result;
    }

    friend fft_lanes operator+(const fft_lanes& a, const fft_lanes& b) {
        return of(a.values + b.values);
    }
    friend fft_lanes operator-(const fft_lanes& a, const fft_lanes& b) {
        return of(a.values - b.values);
    }
    friend fft_lanes operator*(const fft_lanes& a, const fft_lanes& b) {
        return of(a.values * b.values);
    }
    fft_lanes operator-() const { return of(-values); }
};

} // namespace CIA_ODEINT_ISA
} // namespace cia_odeint::detail

/// The primary template is specified for floating-point types alone.
template <>
class std::complex<cia_odeint::detail::fft_lanes> {
public:
    using value_type = cia_odeint::detail::fft_lanes;

    value_type re;
    value_type im;

    complex() = default;
    complex(const value_type& real_part, const value_type& imaginary_part)
        : re(real_part), im(imaginary_part) {}

    value_type real() const { return re; }
    value_type imag() const { return im; }

    friend complex operator+(const complex& a, const complex& b) {
        return {a.re + b.re, a.im + b.im};
    }
    friend complex operator-(const complex& a, const complex& b) {
        return {a.re - b.re, a.im - b.im};
    }
    friend complex operator*(const complex& a, const complex& b) {
        return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
    }
    complex& operator+=(const complex& other) { return *this = *this + other; }
    complex& operator*=(const value_type& factor) { return *this = {re * factor, im * factor}; }
};

#endif
