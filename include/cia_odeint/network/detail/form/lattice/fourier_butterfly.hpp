#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_BUTTERFLY_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_BUTTERFLY_HPP

#include <cia_odeint/network/detail/form/lattice/fft_number.hpp>

#include <boost/config.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// The Fourier transform of 2, 4 or an odd count of numbers. Frequency k goes to `out[k * stride]`.
/// `roots[j]` is exp(-2 pi i j / Radix).
template <std::size_t Radix, class Number>
BOOST_FORCEINLINE void fourier_butterfly(const Number (&x)[Radix], const fft_number<double>* roots,
                                         Number* out, std::size_t stride) {
    // Opposite frequencies share their terms: they are a + i b and a - i b.
    const auto set_pair = [&](std::size_t k, const Number& a, const Number& b) {
        out[k * stride] = {a.re - b.im, a.im + b.re};
        out[(Radix - k) * stride] = {a.re + b.im, a.im - b.re};
    };
    if constexpr (Radix == 2) {
        out[0] = x[0] + x[1];
        out[stride] = x[0] - x[1];
    } else if constexpr (Radix == 4) {
        const Number even = x[0] + x[2];
        const Number odd = x[1] + x[3];
        out[0] = even + odd;
        out[2 * stride] = even - odd;
        set_pair(1, x[0] - x[2], x[3] - x[1]);
    } else {
        static_assert(Radix % 2 == 1);
        // The places j and -j have conjugate roots. So their sum takes the real part of the root,
        // and their difference the imaginary part.
        constexpr std::size_t half = Radix / 2;
        Number sums[half];
        Number differences[half];
        Number total = x[0];
#pragma GCC unroll 6
        for (std::size_t j = 1; j <= half; ++j) {
            sums[j - 1] = x[j] + x[Radix - j];
            differences[j - 1] = x[j] - x[Radix - j];
            total = total + sums[j - 1];
        }
        out[0] = total;
#pragma GCC unroll 6
        for (std::size_t k = 1; k <= half; ++k) {
            Number a = x[0] + sums[0].scaled(roots[k].re);
            Number b = differences[0].scaled(roots[k].im);
#pragma GCC unroll 6
            for (std::size_t j = 2; j <= half; ++j) {
                a = a + sums[j - 1].scaled(roots[j * k % Radix].re);
                b = b + differences[j - 1].scaled(roots[j * k % Radix].im);
            }
            set_pair(k, a, b);
        }
    }
}

} // namespace cia_odeint::detail

#endif
