#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_FOURIER_BOXES_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_FOURIER_BOXES_HPP

#include <cia_odeint/coupling/detail/kernel/level_sum.hpp>
#include <cia_odeint/detail/pool.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

// The sum for Cucker and Smale's model from the paper that doc/architecture.md names. The kernel is
// taken as a function of the gap y = s_l - s_m on [-L, L]^d, and replaced by its Fourier series:
//
//     phi(|y|^2) ~ sum_k c_k exp(i pi k . y / L),  over the k with all |k_a| <= p.
//
// Each wave is a factor of s_l times one of s_m, so one box with P = (2 p + 1)^d moments serves all
// points, in O(N P) for each charge. The kernel is even along each axis, so in cosines and sines
// the translation multiplies each moment by one coefficient.
//
// The user chooses L and p, and no tolerance is kept. The periodic extension has a kink at L unless
// the kernel is flat there, and then the error falls only as 1 / p.
namespace cia_odeint::detail {

class fourier_boxes final : public field_sum {
public:
    fourier_boxes(std::shared_ptr<const radial_kernel> phi, std::size_t dimension, double reach,
                  std::size_t order)
        : phi_(std::move(phi)), shape_{dimension, 2 * order + 1}, reach_(reach) {
        require_positive(reach, "the Fourier series' L");
        if (order > (dimension == 3 ? 15 : 63))
            fail("the Fourier series' p is at most ", dimension == 3 ? 15 : 63, " in ", dimension,
                 " dimensions, but is ", order);
        find_coefficients();
    }

    double cost(double /*receivers*/, double /*senders*/, std::size_t /*charges*/) const override {
        return 0;
    }
    bool follows_kernel() const override { return false; }

    /// The largest error of the series along an axis, relative to the largest value.
    double error() const {
        double worst = 0;
        double largest = 0;
        for (int i = 0; i <= 256; ++i) {
            const double gap = reach_ * i / 256;
            double sum = 0;
            for_each_harmonic([&](std::size_t index, std::size_t harmonic) {
                sum += coefficients_[index] * std::cos(pi * to_double(harmonic) * i / 256);
            });
            worst = std::max(worst, std::abs(sum - (*phi_)(gap * gap)));
            largest = std::max(largest, std::abs((*phi_)(gap * gap)));
        }
        return largest > 0 ? worst / largest : 0;
    }

    void check(std::size_t axis, const state_range& range) const override {
        if (range.width() > reach_)
            throw outside_domain(axis, range.high,
                                 message("is ", range.width(),
                                         " from the lowest, beyond the Fourier series' L = ",
                                         reach_, "; raise L, or use a tolerance instead"));
    }

    void add(point_set& points, sum_tally& tally) const override {
        const auto space = workspaces_.borrow();
        space->level.start(points);
        tally.levels = 1;
        tally.longest_axis = shape_.size;
        space->sum.run(
            points, space->level, *phi_, shape_, 2 * reach_,
            [&](const box& root, level_moments moments, std::size_t /*thread*/, double* series) {
                for (std::size_t i = 0; i < moments.size; ++i)
                    series[i] = coefficients_[i / moments.width] * moments.of(root)[i];
            });
    }

private:
    struct workspace {
        box_level level;
        level_sum sum;
    };

    /// Calls `visit(index in the basis, harmonic along the first axis)` for each product of
    /// cosines.
    template <class Visit>
    void for_each_harmonic(Visit&& visit) const {
        const auto is_cosine = [&](std::size_t j) { return j == 0 || j % 2 == 1; };
        for (std::size_t index = 0; index < shape_.functions(); ++index) {
            const std::size_t first = index / shape_.rest();
            if (is_cosine(first) && is_cosine(index % shape_.size) &&
                is_cosine(index / shape_.along(2) % shape_.along(1)))
                visit(index, (first + 1) / 2);
        }
    }

    /// The midpoint rule on [0, L]^n, one axis at a time.
    void find_coefficients() {
        const box_shape grid{shape_.dimension, shape_.dimension == 3 ? 96U : 512U};
        const auto share = [&](std::size_t i) {
            return (to_double(i) + 0.5) / to_double(grid.size);
        };
        std::vector<double> values(grid.functions());
        for (std::size_t i = 0; i < values.size(); ++i) {
            double square = 0;
            for (std::size_t a = 0, rest = i; a < grid.dimension; ++a, rest /= grid.size)
                square += std::pow(reach_ * share(rest % grid.size), 2);
            values[i] = (*phi_)(square);
        }
        for (std::size_t axis = 0; axis < grid.dimension; ++axis) {
            const std::size_t lines = values.size() / grid.size;
            coefficients_.assign(shape_.size * lines, 0.0);
            for (std::size_t j = 0; j < shape_.size; ++j)
                for (std::size_t i = 0; i < grid.size; ++i) {
                    const double weight = (j == 0 ? 1 : 2) / to_double(grid.size) *
                                          std::cos(pi * to_double((j + 1) / 2) * share(i));
                    for (std::size_t line = 0; line < lines; ++line)
                        coefficients_[j * lines + line] += weight * values[line * grid.size + i];
                }
            values = coefficients_;
        }
        require_all_finite(coefficients_, "the kernel's Fourier coefficients");
    }

    std::shared_ptr<const radial_kernel> phi_;
    box_shape shape_;
    double reach_;
    std::vector<double> coefficients_;
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
