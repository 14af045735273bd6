#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_GRID_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_GRID_HPP

#include <cia_odeint/network/detail/form/lattice/lattice_kernel.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// The periodic grid on which a lattice's product is a cyclic convolution.
///
/// It is transformed as lines along its last axis, and then as slabs across them. A single long
/// axis is folded into two, so that it has many lines too: its place p is at p / lines on line p %
/// lines.
struct fourier_grid {
    std::array<std::size_t, 3> periods{}; ///< Along the lattice's axes.
    std::array<std::size_t, 3> extents{}; ///< The same, once folded.
    bool is_folded = false;

    explicit fourier_grid(const lattice_kernel& kernel) {
        for (std::size_t a = 0; a < 3; ++a)
            periods[a] = period_for(kernel.axes[a]);
        extents = periods;
        if (periods[0] * periods[1] > 1)
            return;
        for (std::size_t lines = 2; lines * lines <= periods[2]; ++lines)
            if (periods[2] % lines == 0)
                extents = {1, lines, periods[2] / lines};
        is_folded = extents[1] > 1;
    }

    std::size_t lines() const { return extents[0] * extents[1]; }
    std::size_t size() const { return lines() * extents[2]; }

    /// Where the numbers of a table go, or come from. An index beyond the table stands for none.
    struct placement {
        std::vector<std::size_t> bases;  ///< Of each line.
        std::vector<std::size_t> places; ///< Along the last period.
    };

    /// `node_of(axis, place)` is the index along that axis of a table of these sizes, or -1.
    template <class NodeOf>
    placement place(const lattice_point& sizes, NodeOf node_of) const {
        const std::ptrdiff_t none = sizes[0] * sizes[1] * sizes[2];
        placement result;
        for (std::size_t line = 0; line < lines(); ++line) {
            const std::ptrdiff_t first = node_of(0, to_signed(line / extents[1]));
            const std::ptrdiff_t second = node_of(1, to_signed(is_folded ? 0 : line % extents[1]));
            result.bases.push_back(static_cast<std::size_t>(
                std::min(first, second) < 0 ? none : (first * sizes[1] + second) * sizes[2]));
        }
        result.places.reserve(periods[2]);
        for (std::size_t p = 0; p < periods[2]; ++p) {
            const std::ptrdiff_t third = node_of(2, to_signed(p));
            result.places.push_back(static_cast<std::size_t>(third < 0 ? none : third));
        }
        return result;
    }

private:
    static bool has_factors_up_to(std::size_t size, std::size_t largest) {
        for (std::size_t factor = 2; factor <= largest; ++factor)
            while (size % factor == 0)
                size /= factor;
        return size == 1;
    }

    /// The grid's length along an axis. A periodic axis keeps its own if the FFT can take that.
    /// Otherwise it gets a margin that repeats its nodes, and an open axis gets one of zeros. The
    /// margin grows until the length has no prime factor above 5.
    static std::size_t period_for(const lattice_axis& axis) {
        if (axis.is_periodic && has_factors_up_to(static_cast<std::size_t>(axis.size), 13))
            return static_cast<std::size_t>(axis.size);
        auto size = static_cast<std::size_t>(
            axis.size + (axis.is_periodic ? axis.high - axis.low : std::max(axis.high, -axis.low)));
        while (!has_factors_up_to(size, 5))
            ++size;
        return size;
    }
};

} // namespace cia_odeint::detail

#endif
