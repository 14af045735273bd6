#ifndef CIA_ODEINT_DETAIL_SCALAR_ROWS_HPP
#define CIA_ODEINT_DETAIL_SCALAR_ROWS_HPP

#include <cia_odeint/detail/dual.hpp>
#include <cia_odeint/detail/tile.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// A tile as single numbers, with a second tile of derivatives if `Tangent`. A kernel that is
/// written for these members also runs on `batch_rows`, which has vectors in their place.
template <class Real, bool Tangent>
struct scalar_rows {
    using real = Real;
    using number = dual_if<Real, Tangent>;
    static constexpr bool has_tangent = Tangent;
    static constexpr std::size_t planes = Tangent ? 2 : 1;
    static constexpr std::size_t step = 1;

    tile<Real> values;
    tile<Real> tangents;

    /// `rows` rows of values, followed by their tangents.
    static scalar_rows packed(tile<Real> memory, std::size_t rows) {
        return {memory, memory.from(Tangent ? rows : 0)};
    }

    static number constant(Real value) { return number(value); }

    tile<Real> plane(std::size_t which) const { return which == 0 ? values : tangents; }

    number load(std::size_t row, std::size_t i) const {
        if constexpr (Tangent)
            return {values[row][i], tangents[row][i]};
        else
            return values[row][i];
    }

    void store(std::size_t row, std::size_t i, number x) const {
        values[row][i] = value_of(x);
        if constexpr (Tangent)
            tangents[row][i] = x.tangent;
    }

    void pad(std::size_t rows, std::size_t count) const {
        for (std::size_t which = 0; which < planes; ++which)
            pad_rows(plane(which), rows, count);
    }
};

inline namespace CIA_ODEINT_ISA {

template <class Real, bool Tangent>
struct batch_rows;

} // namespace CIA_ODEINT_ISA

} // namespace cia_odeint::detail

#endif
