#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_CONVOLUTION_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_FOURIER_CONVOLUTION_HPP

#include <cia_odeint/network/detail/form/lattice/convolution.hpp>
#include <cia_odeint/network/detail/form/lattice/fourier_transform.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <vector>

// A lattice's product by the convolution theorem. On a periodic grid of n points, the sums
// y_m = sum_d w_d s_(m+d) are the cyclic convolution of s with the mirrored kernel v_d = w_(-d), so
//
//     y = F^-1 (F v . F s),
//
// where F is the discrete Fourier transform and the product is point by point. F v / n is computed
// once. An open axis gets a margin of zeros, so that nothing wraps round: see `fourier_grid`. The
// kernel is real, so two features go through as the real and the imaginary part of one table.
//
// Two features cost two transforms, O(n log n). The error of each sum is a few roundings of the
// feature's largest value anywhere, times sum_d |w_d|. So a row that is far smaller loses its
// digits.
namespace cia_odeint::detail {

inline namespace CIA_ODEINT_ISA {

/// The transform of the mirrored kernel, divided by the number of the grid's points.
struct kernel_spectrum {
    fourier_grid grid;
    buffer<fft_lanes> real;
    buffer<fft_lanes> imaginary; ///< Empty for an even kernel.

    explicit kernel_spectrum(const lattice_kernel& kernel) : grid(kernel) {
        bool is_even = true;
        kernel.for_each_tap([&](const lattice_point& offset, double weight) {
            is_even = is_even && kernel.weight_at({-offset[0], -offset[1], -offset[2]}) == weight;
        });
        const auto& axes = kernel.axes;
        // The offset d goes to the place -d.
        const fourier_grid::placement where =
            grid.place({to_signed(axes[0].offsets()), to_signed(axes[1].offsets()),
                        to_signed(axes[2].offsets())},
                       [&](std::size_t a, std::ptrdiff_t place) {
                           const std::ptrdiff_t offset =
                               -place >= axes[a].low ? -place : to_signed(grid.periods[a]) - place;
                           return offset <= axes[a].high ? offset - axes[a].low : -1;
                       });
        // On a grid with a margin, the one offset of half a period has no opposite.
        for (std::size_t a = 0; a < 3; ++a)
            is_even = is_even &&
                      (axes[a].low == -axes[a].high || to_signed(grid.periods[a]) == axes[a].size);
        fourier_transform transform(grid);
        const double* weights = kernel.weights.data();
        transform.load(
            {{weights, weights}, {1 / to_double(grid.size()), 0}, 1, kernel.weights.size()}, where,
            1);
        transform.across(
            1, [](std::size_t /*first*/, fourier_transform::number* /*slab*/) { return false; });
        real.reserve(transform.values().size());
        imaginary.reserve(is_even ? 0 : transform.values().size());
        for (const fourier_transform::number& value : transform.values()) {
            real.push_back(value.re);
            if (!is_even)
                imaginary.push_back(value.im);
        }
    }

    std::size_t bytes() const { return (real.size() + imaginary.size()) * sizeof(fft_lanes); }
};

class fourier_convolution final : public convolution {
public:
    fourier_convolution(const lattice_kernel& kernel, const kernel_spectrum& spectrum)
        : spectrum_(spectrum), nodes_(kernel.nodes()), transform_(spectrum.grid) {
        const auto& axes = kernel.axes;
        const lattice_point sizes{axes[0].size, axes[1].size, axes[2].size};
        senders_ = spectrum.grid.place(sizes, [&](std::size_t a, std::ptrdiff_t place) {
            const std::ptrdiff_t behind = place - to_signed(spectrum.grid.periods[a]);
            return place < axes[a].size + axes[a].high ? axes[a].node_at(place)
                   : behind >= axes[a].low             ? axes[a].node_at(behind)
                                                       : -1;
        });
        receivers_ = spectrum.grid.place(sizes, [&](std::size_t a, std::ptrdiff_t place) {
            return place < axes[a].size ? place : -1;
        });
    }

    void multiply(const double* rows, std::size_t lanes, double* sums,
                  std::size_t threads) override {
        for (std::size_t lane = 0; lane < lanes; lane += 2) {
            const std::size_t other = std::min(lane + 1, lanes - 1);
            // Both are scaled to about 1, or the larger one's rounding would swamp the other.
            const auto [first, second] = magnitudes(rows + lane, rows + other, lanes, threads);
            const auto inverse = [](double size) { return size > 0 ? 1 / size : 0; };
            transform_.load(
                {{rows + lane, rows + other}, {inverse(first), inverse(second)}, lanes, nodes_},
                senders_, threads);
            transform_.across(threads, [this](std::size_t at, fourier_transform::number* slab) {
                for (std::size_t i = 0; i < spectrum_.grid.lines(); ++i) {
                    if (spectrum_.imaginary.empty())
                        slab[i] = slab[i].scaled(spectrum_.real[at + i]);
                    else
                        slab[i] = slab[i] * fourier_transform::number{spectrum_.real[at + i],
                                                                      spectrum_.imaginary[at + i]};
                    slab[i] = {slab[i].im, slab[i].re};
                }
                return true;
            });
            transform_.store({{sums + lane, sums + other}, {first, second}, lanes, nodes_},
                             receivers_, threads);
        }
    }

private:
    /// For each of two columns, a power of 2 near its largest magnitude, or 0 if all its values
    /// are.
    std::array<double, 2> magnitudes(const double* first, const double* second, std::size_t stride,
                                     std::size_t threads) {
        largest_.resize(divide_up(nodes_, range_size));
        parallel_for(largest_.size(), threads, [&](std::size_t task, std::size_t /*thread*/) {
            std::array<double, 2> found{};
            for (std::size_t i = task * range_size; i < std::min(nodes_, (task + 1) * range_size);
                 ++i)
                found = {std::max(found[0], std::abs(first[i * stride])),
                         std::max(found[1], std::abs(second[i * stride]))};
            largest_[task] = found;
        });
        std::array<double, 2> all{};
        for (std::size_t k = 0; k < 2; ++k) {
            for (const std::array<double, 2>& found : largest_)
                all[k] = std::max(all[k], found[k]);
            all[k] = all[k] > 0 ? std::ldexp(1.0, std::clamp(std::ilogb(all[k]), -1000, 1000)) : 0;
        }
        return all;
    }

    const kernel_spectrum& spectrum_;
    std::size_t nodes_;
    fourier_transform transform_;
    fourier_grid::placement senders_;
    fourier_grid::placement receivers_;
    std::vector<std::array<double, 2>> largest_; // In each range of nodes.
};

} // namespace CIA_ODEINT_ISA

} // namespace cia_odeint::detail

#endif
