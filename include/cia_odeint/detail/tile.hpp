#ifndef CIA_ODEINT_DETAIL_TILE_HPP
#define CIA_ODEINT_DETAIL_TILE_HPP

#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cstddef>
#include <type_traits>

namespace cia_odeint::detail {

/// Nodes are processed in tiles that stay in the first-level cache. A virtual call per tile costs
/// nothing, which is why all models share one system type.
inline constexpr std::size_t tile_size = 256;

/// A little more than a row, so that rows fall into different cache sets.
inline constexpr std::size_t tile_stride = tile_size + 16;

/// `tile[k][i]` is quantity k of node i. Rows are aligned and may be read and written up to
/// `padded(count)`, so kernels need no scalar remainder.
template <class Real>
class tile {
public:
    tile() = default;
    explicit tile(Real* data) : data_(data) {}
    template <class Mutable, class = std::enable_if_t<std::is_same_v<const Mutable, Real>>>
    tile(tile<Mutable> other) : data_(other[0]) {}

    Real* operator[](std::size_t row) const { return data_ + row * tile_stride; }
    tile from(std::size_t row) const { return tile((*this)[row]); }

    /// Hands out the next rows of a scratch tile.
    tile take(std::size_t rows) {
        const tile taken = *this;
        data_ += rows * tile_stride;
        return taken;
    }

private:
    Real* data_ = nullptr;
};

template <class Real>
using const_tile = tile<const Real>;

constexpr std::size_t padded(std::size_t count) {
    return round_up(count, 16);
}

constexpr std::size_t tile_count(std::size_t nodes) {
    return divide_up(nodes, tile_size);
}

/// Repeats the last node up to a whole vector, so that spare lanes hold harmless states.
template <class Real>
void pad_rows(tile<Real> target, std::size_t rows, std::size_t count) {
    for (std::size_t row = 0; row < rows; ++row)
        std::fill(target[row] + count, target[row] + padded(count), target[row][count - 1]);
}

template <class Real>
void fill_rows(tile<Real> target, std::size_t rows, std::size_t count, non_deduced<Real> value) {
    for (std::size_t row = 0; row < rows; ++row)
        std::fill_n(target[row], padded(count), value);
}

} // namespace cia_odeint::detail

#endif
