#ifndef CIA_ODEINT_COUPLING_DETAIL_BASIS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_BASIS_HPP

#include <cia_odeint/detail/sincos.hpp>

#include <cstddef>

// One-dimensional bases on tiles. Each writes `size` rows, of which the first is the constant 1.
namespace cia_odeint::detail {

/// T_k((x - centre) / half_width)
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
