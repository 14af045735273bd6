#ifndef CIA_ODEINT_COUPLING_DETAIL_BASIS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_BASIS_HPP

#include <cia_odeint/detail/sincos.hpp>

#include <cstddef>
#include <utility>

// One-dimensional bases on tiles. Each writes `size` rows.
namespace cia_odeint::detail {

/// T_k(u) for u = (x - centre) / half_width, by the recurrence T_(k+1) = 2 u T_k - T_(k-1).
template <class Rows>
void chebyshev_rows(Rows x, std::size_t count, double centre, double half_width, std::size_t size,
                    Rows out) {
    using vector = typename Rows::vector;
    const vector shift(static_cast<typename Rows::real>(centre));
    const vector scale(static_cast<typename Rows::real>(1 / half_width));
    for (std::size_t i = 0; i < count; i += Rows::step) {
        const auto u = (x.load(0, i) - shift) * scale;
        const auto twice = u + u;
        auto current = Rows::constant(1);
        auto next = u;
        for (std::size_t k = 0; k < size; ++k) {
            out.store(k, i, current);
            const auto after = twice * next - current;
            current = next;
            next = after;
        }
    }
}

/// The same less their values at `anchor`. They are multiples of x - anchor, so a state near the
/// anchor keeps its digits, and one on it gives exactly 0.
template <class Rows>
void anchored_chebyshev_rows(Rows x, std::size_t count, double centre, double half_width,
                             double anchor, std::size_t size, Rows out) {
    using real = typename Rows::real;
    using vector = typename Rows::vector;
    const vector shift(static_cast<real>(centre));
    const vector scale(static_cast<real>(1 / half_width));
    const vector origin(static_cast<real>(anchor));
    const vector u0 = (origin - shift) * scale;
    for (std::size_t i = 0; i < count; i += Rows::step) {
        const auto twice = (x.load(0, i) - shift) * (scale + scale);
        const auto step = (x.load(0, i) - origin) * scale;
        auto current = Rows::constant(0);
        auto next = step;
        vector current0(real{1});
        vector next0 = u0;
        for (std::size_t k = 0; k < size; ++k) {
            out.store(k, i, current);
            current = std::exchange(next, twice * next - current + step * (next0 + next0));
            current0 = std::exchange(next0, (u0 + u0) * next0 - current0);
        }
    }
}

/// 1, cos u, sin u, cos 2u, sin 2u, ... with u = 2 pi x / period
template <class Rows>
void fourier_rows(Rows x, std::size_t count, double period, std::size_t size, Rows out) {
    for (std::size_t i = 0; i < count; i += Rows::step) {
        const auto first = unit_circle(x.load(0, i), period);
        auto power = first;
        out.store(0, i, Rows::constant(1));
        for (std::size_t k = 1; k < size; k += 2, power = power * first) {
            out.store(k, i, power.re);
            out.store(k + 1, i, power.im);
        }
    }
}

} // namespace cia_odeint::detail

#endif
