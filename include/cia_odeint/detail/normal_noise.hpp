#ifndef CIA_ODEINT_DETAIL_NORMAL_NOISE_HPP
#define CIA_ODEINT_DETAIL_NORMAL_NOISE_HPP

#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/detail/random.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace cia_odeint::detail {

inline constexpr std::size_t normal_chunk = 64;

/// Box and Muller's transform, from uniform radii and angles to standard normal numbers in `radii`.
void to_normal(double* radii, const double* angles, std::size_t count);

/// Calls `use(i, r)` for i in [first, last), with a standard normal r that depends only on the
/// seed, the step and `identity(i)`.
template <class Identity, class Use>
void for_each_normal(std::uint64_t seed, std::uint64_t step, std::size_t first, std::size_t last,
                     Identity&& identity, Use&& use) {
    const std::uint64_t key = random_bits(random_bits(seed, 0), step);
    alignas(64) std::array<double, normal_chunk> radius{};
    alignas(64) std::array<double, normal_chunk> angle{};
    for (; first < last; first += normal_chunk) {
        const std::size_t count = std::min(normal_chunk, last - first);
        for (std::size_t i = 0; i < normal_chunk; ++i) {
            const std::uint64_t counter = 2 * identity(first + std::min(i, count - 1));
            radius[i] = to_unit_interval(random_bits(key, counter));
            angle[i] = two_pi * to_unit_interval(random_bits(key, counter + 1));
        }
        to_normal(radius.data(), angle.data(), count);
        for (std::size_t i = 0; i < count; ++i)
            use(first + i, radius[i]);
    }
}

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/detail/impl/normal_noise.ipp>
#endif

#endif
