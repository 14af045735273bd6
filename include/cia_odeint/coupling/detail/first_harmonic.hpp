#ifndef CIA_ODEINT_COUPLING_DETAIL_FIRST_HARMONIC_HPP
#define CIA_ODEINT_COUPLING_DETAIL_FIRST_HARMONIC_HPP

#include <cia_odeint/coupling/detail/row_kernels.hpp>
#include <cia_odeint/detail/sincos.hpp>

#include <algorithm>
#include <array>

#include <cstddef>

namespace cia_odeint::detail {

inline namespace CIA_ODEINT_ISA {

/// `sine` sin(x_l - x_m) + `cosine` cos(x_l - x_m), by the features cos x and sin x.
template <class Real>
class first_harmonic final : public row_kernels<Real> {
public:
    first_harmonic(Real sine, Real cosine) : sine_(sine), cosine_(cosine) {}

    void lift(const Real* x, std::size_t count, Real* features) const override {
        constexpr std::size_t lanes = batch<Real>::size;
        std::size_t i = 0;
        for (; i + 4 * lanes <= count; i += 4 * lanes)
            lift_vectors<4>(x + i, features + 2 * i);
        if (count >= 2 * lanes) { // The last vectors overlap those before them.
            for (; i < count; i += 2 * lanes) {
                i = std::min(i, count - 2 * lanes);
                lift_vectors<2>(x + i, features + 2 * i);
            }
            return;
        }
        std::array<Real, 2 * lanes> few{};
        std::array<Real, 4 * lanes> lifted;
        std::copy_n(x, count, few.data());
        lift_vectors<2>(few.data(), lifted.data());
        std::copy_n(lifted.data(), 2 * count, features);
    }

    void combine(const Real* __restrict own, const Real* __restrict sums, std::size_t count,
                 Real scale, Real* __restrict out) const override {
        const Real sine = sine_;
        const Real cosine = cosine_;
        const auto add = [&](auto term) {
            for (std::size_t i = 0; i < count; ++i)
                out[i] += scale * term(complex_number<Real>{sums[2 * i], sums[2 * i + 1]} *
                                       complex_number<Real>{own[2 * i], -own[2 * i + 1]});
        };
        if (sine == 1 && cosine == 0)
            add([](complex_number<Real> z) { return z.im; });
        else
            add([=](complex_number<Real> z) { return sine * z.im + cosine * z.re; });
    }

private:
    template <std::size_t Count>
    BOOST_FORCEINLINE static void lift_vectors(const Real* x, Real* features) {
        constexpr std::size_t lanes = batch<Real>::size;
        constexpr auto all = std::make_index_sequence<Count>{};
        std::array<batch<Real>, Count> angles;
        unrolled(all,
                 [&](std::size_t k) { angles[k] = batch<Real>::load_unaligned(x + k * lanes); });
        const auto points = unit_circles(angles);
        unrolled(all, [&](std::size_t k) {
            store_in_turns<Real>(points[k].re, points[k].im, features + 2 * k * lanes);
        });
    }

    Real sine_;
    Real cosine_;
};

} // namespace CIA_ODEINT_ISA

} // namespace cia_odeint::detail

#endif
