#ifndef CIA_ODEINT_DETAIL_IMPL_NORMAL_NOISE_IPP
#define CIA_ODEINT_DETAIL_IMPL_NORMAL_NOISE_IPP

#include <cia_odeint/detail/normal_noise.hpp>
#include <cia_odeint/detail/power.hpp>
#include <cia_odeint/detail/sincos.hpp>

#include <cstddef>

namespace cia_odeint::detail {

CIA_ODEINT_INLINE void to_normal(double* radii, const double* angles, std::size_t count) {
    for (std::size_t i = 0; i < count; i += batch<double>::size) {
        const auto length =
            square_root(-2 * log_of_two * binary_logarithm(xsimd::load_aligned(radii + i)));
        (length * unit_circle(xsimd::load_aligned(angles + i)).re).store_aligned(radii + i);
    }
}

} // namespace cia_odeint::detail

#endif
