#ifndef CIA_ODEINT_DETAIL_NORMAL_NOISE_HPP
#define CIA_ODEINT_DETAIL_NORMAL_NOISE_HPP

#include <cia_odeint/detail/power.hpp>
#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/detail/sincos.hpp>

#include <array>
#include <cstddef>
#include <cstdint>

namespace cia_odeint::detail {

/// Calls `use(i, r)` for i in [first, last), with a standard normal r that depends only on the
/// seed, the step and `identity(i)`. Box and Muller's transform.
template <class Identity, class Use>
void for_each_normal(std::uint64_t seed, std::uint64_t step, std::size_t first, std::size_t last,
                     Identity&& identity, Use&& use) {
    constexpr std::size_t chunk = 64;
    const std::uint64_t key = random_bits(random_bits(seed, 0), step);
    alignas(64) std::array<double, chunk> radius{};
    alignas(64) std::array<double, chunk> angle{};
    for (; first < last; first += chunk) {
        const std::size_t count = std::min(chunk, last - first);
        for (std::size_t i = 0; i < chunk; ++i) {
            const std::uint64_t counter = 2 * identity(first + std::min(i, count - 1));
            radius[i] = to_unit_interval(random_bits(key, counter));
            angle[i] = two_pi * to_unit_interval(random_bits(key, counter + 1));
        }
        for (std::size_t i = 0; i < count; i += batch<double>::size) {
            const auto length =
                square_root(-2 * log_of_two * binary_logarithm(xsimd::load_aligned(&radius[i])));
            (length * unit_circle(xsimd::load_aligned(&angle[i])).re).store_aligned(&radius[i]);
        }
        for (std::size_t i = 0; i < count; ++i)
            use(first + i, radius[i]);
    }
}

} // namespace cia_odeint::detail

#endif
