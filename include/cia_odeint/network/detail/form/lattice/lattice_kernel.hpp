#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_LATTICE_KERNEL_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_LATTICE_KERNEL_HPP

#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// One axis of a lattice, and the offsets [low, high] from a receiver to its senders. They include
/// 0. On a periodic axis they are fewer than its nodes, or as many.
struct lattice_axis {
    std::ptrdiff_t size = 1;
    bool is_periodic = false;
    std::ptrdiff_t low = 0;
    std::ptrdiff_t high = 0;

    std::size_t offsets() const { return static_cast<std::size_t>(high - low + 1); }

    /// The node at a place that may lie up to a period outside; -1 if there is none.
    std::ptrdiff_t node_at(std::ptrdiff_t place) const {
        if (is_periodic)
            return place < 0 ? place + size : place >= size ? place - size : place;
        return place >= 0 && place < size ? place : -1;
    }
};

/// Along three axes, of which the last counts fastest. Fewer dimensions have leading axes of one
/// node.
using lattice_point = std::array<std::ptrdiff_t, 3>;

/// A matrix whose entries depend only on the offset from receiver to sender.
struct lattice_kernel {
    std::array<lattice_axis, 3> axes;
    std::vector<double> weights; ///< For each offset.

    std::size_t nodes() const {
        return static_cast<std::size_t>(axes[0].size * axes[1].size * axes[2].size);
    }
    std::size_t taps() const {
        return weights.size() -
               static_cast<std::size_t>(std::count(weights.begin(), weights.end(), 0.0));
    }

    lattice_point point_of(std::size_t node) const {
        const std::ptrdiff_t flat = to_signed(node);
        return {flat / axes[2].size / axes[1].size, flat / axes[2].size % axes[1].size,
                flat % axes[2].size};
    }

    /// The node at an offset from a point; -1 if there is none.
    std::ptrdiff_t node_at(const lattice_point& point, const lattice_point& offset) const {
        std::ptrdiff_t node = 0;
        for (std::size_t a = 0; a < 3; ++a) {
            const std::ptrdiff_t place = axes[a].node_at(point[a] + offset[a]);
            if (place < 0)
                return -1;
            node = node * axes[a].size + place;
        }
        return node;
    }

    /// Calls `visit(offset, its index in weights)`.
    template <class Visit>
    void for_each_offset(Visit&& visit) const {
        std::size_t index = 0;
        lattice_point offset{};
        for (offset[0] = axes[0].low; offset[0] <= axes[0].high; ++offset[0])
            for (offset[1] = axes[1].low; offset[1] <= axes[1].high; ++offset[1])
                for (offset[2] = axes[2].low; offset[2] <= axes[2].high; ++offset[2])
                    visit(offset, index++);
    }

    /// Calls `visit(offset, weight)` for each that is not 0.
    template <class Visit>
    void for_each_tap(Visit&& visit) const {
        for_each_offset([&](const lattice_point& offset, std::size_t index) {
            if (weights[index] != 0)
                visit(offset, weights[index]);
        });
    }

    /// Calls `visit(sender, weight)`.
    template <class Visit>
    void for_each_link(std::size_t node, Visit&& visit) const {
        const lattice_point point = point_of(node);
        for_each_tap([&](const lattice_point& offset, double weight) {
            if (const std::ptrdiff_t other = node_at(point, offset); other >= 0)
                visit(static_cast<std::size_t>(other), weight);
        });
    }

    double weight_at(const lattice_point& offset) const {
        std::size_t index = 0;
        for (std::size_t a = 0; a < 3; ++a) {
            const lattice_axis& axis = axes[a];
            const std::ptrdiff_t turn = !axis.is_periodic       ? 0
                                        : offset[a] < axis.low  ? axis.size
                                        : offset[a] > axis.high ? -axis.size
                                                                : 0;
            if (offset[a] + turn < axis.low || offset[a] + turn > axis.high)
                return 0;
            index = index * axis.offsets() + static_cast<std::size_t>(offset[a] + turn - axis.low);
        }
        return weights[index];
    }

    double at(std::size_t row, std::size_t column) const {
        const lattice_point to = point_of(row);
        const lattice_point from = point_of(column);
        return weight_at({from[0] - to[0], from[1] - to[1], from[2] - to[2]});
    }

    /// The same without the outer offsets whose weights are all 0.
    lattice_kernel trimmed() const {
        lattice_kernel result{axes, {}};
        for (lattice_axis& axis : result.axes)
            axis.low = axis.high = 0;
        for_each_tap([&](const lattice_point& offset, double /*weight*/) {
            for (std::size_t a = 0; a < 3; ++a) {
                result.axes[a].low = std::min(result.axes[a].low, offset[a]);
                result.axes[a].high = std::max(result.axes[a].high, offset[a]);
            }
        });
        result.weights.resize(result.axes[0].offsets() * result.axes[1].offsets() *
                              result.axes[2].offsets());
        result.for_each_offset([&](const lattice_point& offset, std::size_t index) {
            result.weights[index] = weight_at(offset);
        });
        return result;
    }

    /// For each node, the sum of `value(weight)` over its links. Along one axis after the other, it
    /// adds the sums outwards from the offset 0, so nothing cancels.
    template <class Value>
    std::vector<double> row_sums(Value value) const {
        std::vector<double> sums(weights.size());
        std::transform(weights.begin(), weights.end(), sums.begin(), value);
        std::size_t inner = weights.size();
        for (const lattice_axis& axis : axes) {
            inner /= axis.offsets();
            const std::size_t outer = sums.size() / inner / axis.offsets();
            std::vector<double> next;
            next.reserve(outer * static_cast<std::size_t>(axis.size) * inner);
            for (std::size_t o = 0; o < outer; ++o) {
                double* centre =
                    &sums[(o * axis.offsets() + static_cast<std::size_t>(-axis.low)) * inner];
                const auto row = [&](std::ptrdiff_t offset) {
                    return centre + offset * to_signed(inner);
                };
                for (std::ptrdiff_t d = 1; d <= axis.high; ++d)
                    std::transform(row(d), row(d + 1), row(d - 1), row(d), std::plus<>());
                for (std::ptrdiff_t d = -2; d >= axis.low; --d)
                    std::transform(row(d), row(d + 1), row(d + 1), row(d), std::plus<>());
                for (std::ptrdiff_t m = 0; m < axis.size; ++m) {
                    const std::ptrdiff_t low = axis.is_periodic ? axis.low : std::max(axis.low, -m);
                    const std::ptrdiff_t high =
                        axis.is_periodic ? axis.high : std::min(axis.high, axis.size - 1 - m);
                    for (std::size_t i = 0; i < inner; ++i)
                        next.push_back(row(high)[i] + (low < 0 ? row(low)[i] : 0));
                }
            }
            sums = std::move(next);
        }
        return sums;
    }
};

} // namespace cia_odeint::detail

#endif
