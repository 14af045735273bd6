#ifndef CIA_ODEINT_DELAY_DETAIL_STEP_POLYNOMIAL_HPP
#define CIA_ODEINT_DELAY_DETAIL_STEP_POLYNOMIAL_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/state/detail/state_layout.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace cia_odeint::detail {

/// The state within a step, whichever stepper took it. In the share s of the step, it is Hermite's
/// cubic through both ends, plus s^2 (1 - s)^2 (alpha + beta (s - 1/2)), which makes it a quintic.
template <class Real>
class step_polynomial {
public:
    /// Writes the derivative of a state at a share of the step.
    using derivative = function_ref<void(const Real* x, Real* dxdt, double share)>;

    std::vector<Real> start;

    void fit_cubic(const Real* end, double length, derivative f) {
        length_ = length;
        end_.assign(end, end + start.size());
        for (std::vector<Real>* values :
             {&first_, &last_, &alpha_, &beta_, &inner_, &early_, &late_})
            values->assign(start.size(), Real{0});
        f(start.data(), first_.data(), 0);
        f(end, last_.data(), 1);
    }

    /// Matches the derivative at the shares 1/2 - d and 1/2 + d, which gains an order each time.
    /// Returns the largest change, as a share of what `allowed(entry)` gives. If the call before
    /// had another d, that change shows whatever the quintic or the step itself has missed.
    double refine(derivative f, double d, function_ref<double(std::size_t)> allowed) {
        const double s = 0.5 - d;
        const double u = s * (1 - s);
        // The cubic's slope at s is 6 u times its rise, plus these times the slopes at its ends.
        const double near = (1 - s) * (1 - 3 * s);
        const double far = s * (3 * s - 2);
        f(at(s), early_.data(), s);
        f(at(1 - s), late_.data(), 1 - s);
        double largest = 0;
        for (std::size_t i = 0; i < start.size(); ++i) {
            const double rise = static_cast<double>(end_[i]) - static_cast<double>(start[i]);
            const double early =
                length_ * (early_[i] - near * first_[i] - far * last_[i]) - 6 * u * rise;
            const double late =
                length_ * (late_[i] - far * first_[i] - near * last_[i]) - 6 * u * rise;
            const double alpha = (early - late) / (8 * u * d);
            const double beta = (early + late) / (2 * u * (u - 4 * d * d));
            const double change =
                std::abs(alpha - alpha_[i]) / 16 + 0.009 * std::abs(beta - beta_[i]);
            largest = std::isnan(change) ? HUGE_VAL : std::max(largest, change / allowed(i));
            alpha_[i] = static_cast<Real>(alpha);
            beta_[i] = static_cast<Real>(beta);
        }
        return largest;
    }

    /// Makes a straight line of each entry that has jumped at the end, or whose slopes are wild, as
    /// in the last steps of a spike.
    void straighten(const Real* after_jump) {
        for (std::size_t i = 0; i < start.size(); ++i)
            if (after_jump[i] != end_[i] ||
                length_ * std::max(std::abs(first_[i]), std::abs(last_[i])) >
                    3 * std::abs(end_[i] - start[i]) + std::abs(start[i])) {
                first_[i] = last_[i] = static_cast<Real>((end_[i] - start[i]) / length_);
                alpha_[i] = beta_[i] = 0;
            }
    }

    /// Valid until the next call.
    const Real* at(double s) {
        if (s == 0 || s == 1)
            return s == 0 ? start.data() : end_.data();
        const double bump = s * s * (1 - s) * (1 - s);
        const std::array weights{static_cast<Real>(s * s * (3 - 2 * s)),
                                 static_cast<Real>(length_ * s * (1 - s) * (1 - s)),
                                 static_cast<Real>(length_ * s * s * (s - 1)),
                                 static_cast<Real>(bump), static_cast<Real>(bump * (s - 0.5))};
        parallel_ranges(start.size(), start.size(), [&](std::size_t first, std::size_t last) {
            for (std::size_t i = first; i < last; ++i)
                inner_[i] = start[i] + (weights[0] * (end_[i] - start[i]) + weights[1] * first_[i] +
                                        weights[2] * last_[i] + weights[3] * alpha_[i] +
                                        weights[4] * beta_[i]);
        });
        return inner_.data();
    }

    const std::vector<Real>& end() const { return end_; }

private:
    double length_ = 0;
    std::vector<Real> end_;
    std::vector<Real> first_; // The derivatives at the ends,
    std::vector<Real> last_;
    std::vector<Real> early_; // and within.
    std::vector<Real> late_;
    std::vector<Real> alpha_;
    std::vector<Real> beta_;
    std::vector<Real> inner_;
};

} // namespace cia_odeint::detail

#endif
