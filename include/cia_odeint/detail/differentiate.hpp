#ifndef CIA_ODEINT_DETAIL_DIFFERENTIATE_HPP
#define CIA_ODEINT_DETAIL_DIFFERENTIATE_HPP

#include <cia_odeint/detail/function_ref.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>

// The slope of a user's callable, whose scale is unknown. A cubic through four points gives a slope
// and an estimate of its error. The step starts at what suits a scale of max(1, |x|), and moves
// until the estimate is small. No point crosses 0, where many functions end.
namespace cia_odeint::detail {

template <class Real>
struct slope_estimate {
    static constexpr Real epsilon = std::numeric_limits<Real>::epsilon();
    static constexpr Real first_step = static_cast<Real>(sizeof(Real) == 8 ? 6e-6 : 5e-3);
    static constexpr Real goal = static_cast<Real>(sizeof(Real) == 8 ? 1e-9 : 2e-4);
    static constexpr Real rough = static_cast<Real>(sizeof(Real) == 8 ? 1e-3 : 3e-2);

    Real slope = std::numeric_limits<Real>::quiet_NaN();
    Real rise = 0;      ///< The slope times the step.
    Real variation = 0; ///< Of the values.
    Real misfit = 0;    ///< Of a parabola to them, with the rounding of their variation.
    Real noise = 0;     ///< The rounding of f(x).

    slope_estimate() = default;

    /// From f(x), and the values at x + step * at[k].
    slope_estimate(Real value, const std::array<Real, 3>& values, const std::array<Real, 3>& at,
                   Real step) {
        std::array<Real, 3> chords{};
        for (std::size_t k = 0; k < 3; ++k) {
            chords[k] = (values[k] - value) / at[k];
            variation = std::max(variation, std::abs(values[k] - value));
        }
        const Real second = (chords[1] - chords[0]) / (at[1] - at[0]);
        const Real third = ((chords[2] - chords[1]) / (at[2] - at[1]) - second) / (at[2] - at[0]);
        rise = chords[0] - at[0] * (second - at[1] * third);
        slope = rise / step;
        misfit = std::abs(third) + 4 * epsilon * variation;
        noise = 4 * epsilon * std::abs(value);
    }

    bool is_flat() const { return variation == 0 && slope == 0; }
    bool is_settled() const {
        return misfit <= goal * std::abs(rise) + noise && std::isfinite(slope);
    }
    /// Relative. Equal values may be a plateau, or the rounding of an f that computes in float.
    Real error() const {
        return !std::isfinite(slope) ? std::numeric_limits<Real>::infinity()
               : is_flat()           ? static_cast<Real>(0.1)
                                     : (misfit + noise) / std::abs(rise);
    }
};

template <class Real, std::size_t Size>
class slope_search {
public:
    using values = std::array<Real, Size>;
    using estimate = slope_estimate<Real>;
    using estimates = std::array<estimate, Size>;

    slope_search(function_ref<values(Real)> f, Real x, const values& value)
        : f_(f), x_(x), value_(value) {}

    values run() {
        const Real scale = std::max(Real{1}, std::abs(x_));
        Real step = estimate::first_step * scale;
        const estimates first = estimates_at(step);
        values slopes;
        const bool is_flat =
            std::all_of(first.begin(), first.end(), [](const estimate& e) { return e.is_flat(); });
        for (std::size_t k = 0; k < Size; ++k) {
            slopes[k] = first[k].slope;
            if (!std::isfinite(value_[k]))
                continue;
            const Real size = std::abs(value_[k]);
            if (!first[k].is_settled())
                slopes[k] = descend(k, first[k], step);
            else if (size > 1024 * scale && first[k].error() > 100 * estimate::goal)
                slopes[k] = ascend(k, first[k], estimate::first_step * size);
            else if (is_flat && std::abs(x_) < step)
                slopes[k] = search_plateau(k, step);
        }
        return slopes;
    }

private:
    estimates estimates_on(const std::array<Real, 3>& places, Real step) const {
        std::array<Real, 3> at{};
        std::array<values, 3> found;
        for (std::size_t j = 0; j < 3; ++j) {
            const Real point = x_ + step * places[j];
            at[j] = (point - x_) / step;
            found[j] = f_(point);
        }
        estimates result;
        for (std::size_t k = 0; k < Size; ++k)
            result[k] = {value_[k], {found[0][k], found[1][k], found[2][k]}, at, step};
        return result;
    }

    /// The points are unevenly spaced, so that no symmetry or period hides a misfit.
    estimates estimates_at(Real step) const {
        constexpr auto third = static_cast<Real>(2.618);
        constexpr std::array<Real, 3> both_sides{1, -1, third};
        constexpr std::array<Real, 3> one_side{1, third, 4};
        const auto is_finite = [&](const estimates& all) {
            for (std::size_t k = 0; k < Size; ++k)
                if (!std::isfinite(all[k].slope) && std::isfinite(value_[k]))
                    return false;
            return true;
        };
        step = x_ < 0 ? -step : step;
        const bool is_clear = std::abs(x_) > 4 * std::abs(step);
        estimates result = estimates_on(is_clear ? both_sides : one_side, step);
        if (!is_finite(result) && is_clear)
            result = estimates_on(one_side, step);
        if (!is_finite(result) && (is_clear || x_ == 0))
            result = estimates_on(one_side, -step);
        return result;
    }

    Real shortest() const {
        return std::max(64 * estimate::epsilon * std::abs(x_),
                        std::numeric_limits<Real>::min() / estimate::epsilon);
    }

    /// For a function that varies on a smaller scale than the step.
    Real descend(std::size_t k, const estimate& first, Real step) const {
        estimate best = first;
        estimate last = first;
        for (int rung = 0; rung < 40 && step > shortest() && !last.is_settled(); ++rung) {
            // A misfit falls with the square of the step.
            const Real cut = last.error() > estimate::rough
                                 ? Real{1} / 64
                                 : std::sqrt(estimate::goal / last.error()) / 2;
            step = std::max(shortest(), step * std::max(cut, Real{1} / 64));
            last = estimates_at(step)[k];
            best = last.error() < best.error() || std::isnan(best.slope) ? last : best;
        }
        // Or f rounds inside, as exp(x) - 1 does, and the shorter steps saw only its other terms.
        const bool is_rounding =
            first.misfit <= estimate::rough * first.variation &&
            first.misfit <= 16 * estimate::epsilon * std::abs(best.slope - first.slope);
        return is_rounding ? first.slope : best.slope;
    }

    /// For a value so large that the step hardly changes it.
    Real ascend(std::size_t k, const estimate& first, Real step) const {
        const Real least = estimate::first_step * std::max(Real{1}, std::abs(x_));
        for (; step > least; step /= 16)
            if (const estimate wide = estimates_at(step)[k]; wide.is_settled())
                return std::abs(wide.slope - first.slope) * least <= 4 * first.noise ? wide.slope
                                                                                     : first.slope;
        return first.slope;
    }

    /// Near 0, equal values may lie beyond a narrow bump.
    Real search_plateau(std::size_t k, Real step) const {
        for (int rung = 0; rung < 5; ++rung) {
            step /= 4096;
            if (step > shortest() && f_(x_ < 0 ? x_ - step : x_ + step)[k] != value_[k])
                return descend(k, estimate(), 64 * step);
        }
        return 0;
    }

    function_ref<values(Real)> f_;
    Real x_;
    values value_;
};

/// The slopes at x of the values that `f` returns. `value` is f(x).
template <class F, class Real, std::size_t Size>
std::array<Real, Size> differentiate(const F& f, Real x, const std::array<Real, Size>& value) {
    return slope_search<Real, Size>(f, x, value).run();
}

/// The derivative of a function of several components. Each has a scale of its own, and so is
/// moved alone.
template <class F, class Real, std::size_t Size>
auto directional_derivative(const F& f, const std::array<Real, Size>& x,
                            const std::array<Real, Size>& direction) {
    decltype(f(x)) sum{};
    if (direction == std::array<Real, Size>{})
        return sum;
    const auto value = f(x);
    for (std::size_t c = 0; c < Size; ++c) {
        if (direction[c] == 0)
            continue;
        const auto along = [&](Real at) {
            std::array<Real, Size> moved = x;
            moved[c] = at;
            return f(moved);
        };
        const auto slopes = differentiate(along, x[c], value);
        for (std::size_t k = 0; k < sum.size(); ++k)
            sum[k] += slopes[k] * direction[c];
    }
    return sum;
}

} // namespace cia_odeint::detail

#endif
