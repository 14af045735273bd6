#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_LINE_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_LINE_HPP

#include <cia_odeint/detail/error.hpp>
#include <cia_odeint/network/detail/form/lattice/fft_number.hpp>
#include <cia_odeint/network/detail/form/lattice/fourier_butterfly.hpp>

#include <cstddef>
#include <stdexcept>
#include <vector>

// The discrete Fourier transform X_k = sum_j x_j w^(j k), with w = exp(-2 pi i / n). If n = R m,
// let Y_j be the transform, of length m, of the part x_j, x_(j+R), x_(j+2R), ... Then
//
//     X_(k + m q) = sum_(j < R) exp(-2 pi i j q / R) (w^(j k) Y_j[k]),  for k < m and q < R.
//
// The w^(j k) are the twiddles, and the transform of length R is the butterfly. Each stage takes
// out one radix R, so the cost is O(n log n). The error, relative to the Euclidean norm, grows at
// most as log n roundings. The method is from Cooley and Tukey, "An algorithm for the machine
// calculation of complex Fourier series", Math. Comp. 19 (1965) 297.
namespace cia_odeint::detail {

/// The FFT for a length with no prime factor above 13. Threads may share one.
///
/// Eigen's FFT cannot serve. Its back end is the user's choice, and most take no vectors for
/// numbers. In Eigen 5, its pi / 4 is a static member that may still be 0 before `main`.
template <class Part>
class fourier_line {
public:
    using number = fft_number<Part>;

    explicit fourier_line(std::size_t length) {
        std::size_t rest = length;
        add_stages<4, 2, 3, 5, 7, 11, 13>(rest);
        if (rest != 1)
            fail<std::logic_error>("there is no FFT of the length ", length);
    }

    /// out[k] is the sum of in[j] exp(-2 pi i j k / length). The two must not overlap.
    void operator()(const number* in, number* out) const {
        if (stages_.empty())
            *out = *in;
        else
            stages_[0].run(stages_.data(), in, 1, 1, out);
    }

private:
    /// Makes a transform from a few shorter ones, its parts. The next stage makes those.
    struct stage {
        void (*run)(const stage*, const number*, std::size_t, std::size_t, number*);
        std::size_t part_length;
        std::vector<fft_number<double>> roots;    ///< Of the butterfly.
        std::vector<fft_number<double>> twiddles; ///< By frequency and part, without part 0.
    };

    template <std::size_t Radix, std::size_t... Others>
    void add_stages(std::size_t& length) {
        for (; length > 1 && length % Radix == 0; length /= Radix) {
            stages_.push_back({&run<Radix>, length / Radix, {}, {}});
            stage& added = stages_.back();
            for (std::size_t j = 0; j < Radix; ++j)
                added.roots.push_back(root_of_unity(j, Radix));
            for (std::size_t k = 0; k < added.part_length; ++k)
                for (std::size_t j = 1; j < Radix; ++j)
                    added.twiddles.push_back(root_of_unity(j * k, length));
        }
        if constexpr (sizeof...(Others) > 0)
            add_stages<Others...>(length);
    }

    /// Transforms `count` lines, and puts them one after another. Place j of line i is at
    /// `in[(j * count + i) * stride]`. Each line is finished first, so that it stays in the cache.
    template <std::size_t Radix>
    static void run(const stage* own, const number* in, std::size_t stride, std::size_t count,
                    number* out) {
        const std::size_t part_length = own->part_length;
        const fft_number<double>* roots = own->roots.data();
        for (std::size_t i = 0; i < count; ++i, out += Radix * part_length) {
            number x[Radix];
            if (part_length == 1) {
#pragma GCC unroll 13
                for (std::size_t j = 0; j < Radix; ++j)
                    x[j] = in[(j * count + i) * stride];
                fourier_butterfly(x, roots, out, 1);
                continue;
            }
            own[1].run(own + 1, in + i * stride, count * stride, Radix, out);
            const fft_number<double>* twiddles = own->twiddles.data();
            for (std::size_t k = 0; k < part_length; ++k, twiddles += Radix - 1) {
                x[0] = out[k];
#pragma GCC unroll 13
                for (std::size_t j = 1; j < Radix; ++j)
                    x[j] = out[j * part_length + k] * twiddles[j - 1];
                fourier_butterfly(x, roots, out + k, part_length);
            }
        }
    }

    std::vector<stage> stages_;
};

} // namespace cia_odeint::detail

#endif
