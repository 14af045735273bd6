#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FFT_NUMBER_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FFT_NUMBER_HPP

#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/detail/index.hpp>

#include <cmath>
#include <cstddef>

namespace cia_odeint::detail {

/// A complex number whose parts may be vectors, which those of `std::complex` may not.
template <class Part>
struct fft_number {
    Part re;
    Part im;

    friend fft_number operator+(const fft_number& a, const fft_number& b) {
        return {a.re + b.re, a.im + b.im};
    }
    friend fft_number operator-(const fft_number& a, const fft_number& b) {
        return {a.re - b.re, a.im - b.im};
    }
    template <class Other>
    fft_number operator*(const fft_number<Other>& b) const {
        return {re * b.re - im * b.im, re * b.im + im * b.re};
    }
    template <class Real>
    fft_number scaled(const Real& factor) const {
        return {re * factor, im * factor};
    }
};

/// exp(-2 pi i k / n). Whole quarter turns are exact, so only an angle up to pi / 4 is rounded.
inline fft_number<double> root_of_unity(std::size_t k, std::size_t n) {
    const std::size_t quarters = (4 * k + n / 2) / n;
    const double angle = pi / 2 * (to_double(4 * k) - to_double(quarters * n)) / to_double(n);
    fft_number<double> root{std::cos(angle), -std::sin(angle)};
    for (std::size_t turn = 0; turn < quarters % 4; ++turn)
        root = {root.im, -root.re};
    return root;
}

} // namespace cia_odeint::detail

#endif
