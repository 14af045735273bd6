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

namespace cia_odeint::detail {

/// The paper's method: the kernel's Fourier series on [-L, L]^n, cut off after p harmonics. It is
/// even along each axis, so in cosines and sines it multiplies each moment by one coefficient.
template <class Real>
class fourier_boxes final : public block_method<Real> {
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

    bool needs_all_members() const override { return false; }
    double block_cost(double /*receivers*/, double /*senders*/) const override { return 0; }

    /// The largest error of the series along an axis, relative to the largest value.
    double error() const {
        double worst = 0;
        double largest = 0;
        for (int i = 0; i <= 256; ++i) {
            const double gap = reach_ * i / 256;
            double sum = 0;
            for_each_harmonic([&](std::size_t term, std::size_t harmonic) {
                sum += coefficients_[term] * std::cos(pi * to_double(harmonic) * i / 256);
            });
            worst = std::max(worst, std::abs(sum - (*phi_)(gap * gap)));
            largest = std::max(largest, std::abs((*phi_)(gap * gap)));
        }
        return largest > 0 ? worst / largest : 0;
    }

    void add_blocks(const block_job<Real>& job) const override {
        for (std::size_t a = 0; a < shape_.dimension; ++a)
            if (job.ranges[a].width() > reach_)
                throw outside_domain(a, job.ranges[a].high,
                                     message("is ", job.ranges[a].width(),
                                             " from the lowest, beyond the Fourier series' L = ",
                                             reach_, "; raise L, or use a tolerance instead"));
        const auto space = workspaces_.borrow();
        space->level.start(job, shape_.dimension);
        space->sum.run(job, space->level, *phi_, shape_, 2 * reach_,
                       [&](const box& /*target*/, const box_pair& pair, const double* moments,
                           std::size_t channels, double* /*scratch*/, double* series) {
                           const std::size_t terms = coefficients_.size();
                           for (std::size_t c = 0; c < channels; ++c)
                               for (std::size_t j = 0; j < terms; ++j)
                                   series[c * terms + j] +=
                                       pair.weight * coefficients_[j] * moments[c * terms + j];
                       });
    }

private:
    struct workspace {
        box_level level;
        level_sum<Real> sum;
    };

    /// Calls `visit(term, harmonic along the first axis)` for each product of cosines.
    template <class Visit>
    void for_each_harmonic(Visit&& visit) const {
        const auto is_cosine = [&](std::size_t j) { return j == 0 || j % 2 == 1; };
        for (std::size_t term = 0; term < shape_.terms(); ++term) {
            const std::size_t first = term / shape_.rest();
            if (is_cosine(first) && is_cosine(term % shape_.size) &&
                is_cosine(term / shape_.along(2) % shape_.along(1)))
                visit(term, (first + 1) / 2);
        }
    }

    /// The midpoint rule on [0, L]^n, one axis at a time.
    void find_coefficients() {
        const box_shape grid{shape_.dimension, shape_.dimension == 3 ? 96U : 512U};
        const auto share = [&](std::size_t i) {
            return (to_double(i) + 0.5) / to_double(grid.size);
        };
        std::vector<double> values(grid.terms());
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
