#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_STENCIL_CONVOLUTION_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_STENCIL_CONVOLUTION_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/form/lattice/convolution.hpp>
#include <cia_odeint/network/detail/form/lattice/lattice_kernel.hpp>
#include <cia_odeint/network/detail/lanes.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

inline namespace CIA_ODEINT_ISA {

/// Adds up each node's taps, from a copy of the table that has a margin. Its rounding is local.
class stencil_convolution final : public convolution {
public:
    explicit stencil_convolution(const lattice_kernel& kernel) : axes_(kernel.axes) {
        for (std::size_t a = 0; a < 3; ++a)
            extents_[a] = axes_[a].size + axes_[a].high - axes_[a].low;
        kernel.for_each_tap([&](const lattice_point& offset, double weight) {
            taps_.emplace_back(place_of({offset[0] - axes_[0].low, offset[1] - axes_[1].low,
                                         offset[2] - axes_[2].low}),
                               weight);
        });
    }

    void multiply(const double* rows, std::size_t lanes, double* sums,
                  std::size_t threads) override {
        at_least(copy_, place_of({extents_[0], 0, 0}) * lanes + block);
        parallel_for(static_cast<std::size_t>(extents_[0] * extents_[1]), threads,
                     [&](std::size_t line, std::size_t /*thread*/) {
                         copy_line(to_signed(line), rows, to_signed(lanes));
                     });
        const std::size_t length = static_cast<std::size_t>(axes_[2].size) * lanes;
        const std::size_t pieces = divide_up(length, piece);
        parallel_for(
            static_cast<std::size_t>(axes_[0].size * axes_[1].size) * pieces, threads,
            [&](std::size_t task, std::size_t /*thread*/) {
                const std::ptrdiff_t line = to_signed(task / pieces);
                const double* from =
                    &copy_[place_of({line / axes_[1].size, line % axes_[1].size, 0}) * lanes];
                for (std::size_t i = task % pieces * piece, last = std::min(length, i + piece);
                     i < last; i += block)
                    sum_block(from + i, lanes, std::min<std::size_t>(block, last - i),
                              sums + task / pieces * length + i);
            });
    }

private:
    static constexpr int block = 32;
    static constexpr std::size_t piece = 1024;

    std::size_t place_of(const lattice_point& point) const {
        return static_cast<std::size_t>((point[0] * extents_[1] + point[1]) * extents_[2] +
                                        point[2]);
    }

    void copy_line(std::ptrdiff_t line, const double* rows, std::ptrdiff_t lanes) {
        const std::ptrdiff_t first = axes_[0].node_at(line / extents_[1] + axes_[0].low);
        const std::ptrdiff_t second = axes_[1].node_at(line % extents_[1] + axes_[1].low);
        const lattice_axis& last = axes_[2];
        double* to = copy_.data() + line * extents_[2] * lanes;
        for (const auto& [begin, end] : {std::pair<std::ptrdiff_t, std::ptrdiff_t>(last.low, 0),
                                         {0, last.size},
                                         {last.size, last.size + last.high}}) {
            const std::ptrdiff_t third = last.node_at(begin);
            to = std::min({first, second, third}) < 0
                     ? std::fill_n(to, (end - begin) * lanes, 0.0)
                     : std::copy_n(rows + ((first * axes_[1].size + second) * last.size + third) *
                                              lanes,
                                   (end - begin) * lanes, to);
        }
    }

    void sum_block(const double* from, std::size_t lanes, std::size_t count, double* to) const {
        lane_array<double, block> sum{};
        for (const auto& [place, weight] : taps_)
            sum += load_row<block>(from + place * lanes) * weight;
        if (count == block)
            return sum.store(to);
        std::array<double, block> all;
        sum.store(all.data());
        std::copy_n(all.begin(), count, to);
    }

    std::array<lattice_axis, 3> axes_;
    lattice_point extents_{};                          // Of the copy.
    std::vector<std::pair<std::size_t, double>> taps_; // By their places in it.
    buffer<double> copy_;
};

} // namespace CIA_ODEINT_ISA

} // namespace cia_odeint::detail

#endif
