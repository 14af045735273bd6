#ifndef CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_BOX_LADDER_HPP
#define CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_BOX_LADDER_HPP

#include <cia_odeint/coupling/detail/automatic/box_fit.hpp>
#include <cia_odeint/detail/recent_values.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <utility>

namespace cia_odeint::detail {

/// Finds the fit of a smooth factor for the present states. Boxes come from a fixed ladder, so the
/// choice depends on those states alone, and a run needs few fits. Recent ones are kept, and so are
/// recent failures.
template <class Real>
class box_ladder {
public:
    using fitted = std::shared_ptr<const box_fit<Real>>;

    box_ladder(smooth_factor factor, double tolerance, bool wants_floor)
        : h(std::move(factor)), tolerance_(tolerance), wants_floor_(wants_floor) {}

    const smooth_factor h;

    /// Whether the box of a difference moves with the states, so that only its width matters.
    bool floats() const { return h.is_difference && !h.axes[0].is_periodic; }

    bool is_periodic() const {
        return std::all_of(h.axes.begin(), h.axes.end(),
                           [](const smooth_factor::axis_inputs& one) { return one.is_periodic; });
    }

    /// A fit that holds all states; null if there is none. In two quantities it has at most
    /// `affordable` functions.
    fitted round_all(const state_range* ranges, std::size_t affordable) const {
        if (is_periodic())
            return fit_on({{}, fit_box().half, most_functions(400)});
        const std::size_t functions = most_functions(affordable);
        if (functions == 0)
            return nullptr;
        const fit_box usual = box_round(ranges, rung::usual, functions);
        fitted found = chosen_.get(usual, [&] {
            const double grid = natural_grid(ranges, usual);
            const fitted wide = fit_on(box_round(ranges, rung::usual, functions, HUGE_VAL, grid));
            const fitted close = is_best(wide) ? wide : fit_on(usual);
            return is_best(close) || !wide ? close : wide;
        });
        if (floats() || is_best(found))
            return found;
        // A zero or a pole may lie just beyond the states.
        fitted tight = fit_on(box_round(ranges, rung::tight, functions));
        return is_best(tight) || !found ? tight : found;
    }

    /// A cheap fit that holds most states, or for a difference most of a block; null if there is
    /// none.
    fitted round_most(const state_range* ranges, std::size_t affordable) const {
        const std::size_t functions = h.axes.size() == 1 ? 64 : most_functions(affordable);
        if (is_periodic() || functions == 0)
            return nullptr;
        if (floats()) {
            constexpr int most_rungs = 32;
            fit_box box = box_round(ranges, rung::usual, functions);
            int exponent = std::isfinite(box.half[0][0]) ? 2 * (std::ilogb(box.half[0][0]) / 2) : 0;
            for (int step = 0; step < most_rungs; ++step, exponent -= 2) {
                box.half[0][0] = box.half[1][0] = std::ldexp(1.0, exponent);
                if (fitted found = fit_on(box))
                    return found;
            }
            return nullptr;
        }
        for (const double margin : {8.0, 2.0, 0.5})
            if (fitted found = fit_on(box_round(ranges, rung::usual, functions, margin)))
                return found;
        return nullptr;
    }

private:
    enum class rung { usual, tight };

    bool is_best(const fitted& one) const { return one && one->has_floor == wants_floor_; }

    /// The coarsest grid for the states' boxes on which h stays within a tenth of its values in the
    /// usual box, or within its rounding. Close or tiny states get such a box, since a narrower one
    /// would not know h's slopes, and shrinking states would need a new fit at every rung.
    double natural_grid(const state_range* ranges, const fit_box& usual) const {
        constexpr double coarsest = sizeof(Real) == 8 ? 0x1p960 : 0x1p96;
        double grid = HUGE_VAL;
        for_each_side([&](std::size_t end, std::size_t a) {
            grid = h.axes[a].is_state[end] ? std::min(grid, usual.half[end][a] / 8) : grid;
        });
        if (!(grid > 0 && grid < coarsest))
            return 0;
        grid = std::ldexp(1.0, std::ilogb(grid));
        for (const double growth : {16.0, 2.0})
            while (grid < coarsest &&
                   is_flat(usual, box_round(ranges, rung::usual, 0, HUGE_VAL, grid * growth)))
                grid *= growth;
        return grid < coarsest ? grid : 0;
    }

    /// Compares points of a wider box with the nearest ones of the usual box.
    bool is_flat(const fit_box& usual, const fit_box& wider) const {
        random_stream random(0);
        for (int sample = 0; sample < 12; ++sample) {
            smooth_factor::point far{{{0.3, 1.1}, {-0.7, 2.3}}}; // For phases.
            smooth_factor::point near = far;
            for_each_side([&](std::size_t end, std::size_t a) {
                far[end][a] =
                    wider.centre[end][a] + wider.half[end][a] * (2 * random.uniform() - 1);
                near[end][a] = std::clamp(far[end][a], usual.centre[end][a] - usual.half[end][a],
                                          usual.centre[end][a] + usual.half[end][a]);
            });
            const double value = h(near);
            if (!(std::abs(h(far) - value) <= std::abs(value) / 10 + 0x1p-20 * h.rounding(far)))
                return false;
        }
        return true;
    }

    /// Visits each end of each axis that has an interval.
    template <class Visit>
    void for_each_side(Visit visit) const {
        for (std::size_t a = 0; a < h.axes.size(); ++a)
            for (std::size_t end = 0; end < 2; ++end)
                if (!h.axes[a].is_periodic && h.axes[a].rows[end] != smooth_factor::unread)
                    visit(end, a);
    }

    /// 0 if so few would hardly ever do.
    std::size_t most_functions(std::size_t affordable) const {
        return h.axes.size() == 1 ? 200
               : affordable < 25  ? 0
                                  : std::min<std::size_t>(affordable, 400);
    }

    /// The next power of 2^step that is not below a width.
    static double rounded_up(double width, double step) {
        constexpr double narrowest = sizeof(Real) == 8 ? 0x1p-960 : 0x1p-96;
        return std::exp2(step * std::ceil(std::log2(std::max(width, narrowest)) / step));
    }

    /// Ends on a grid. They never pass 0, beyond which h may not exist.
    static std::pair<double, double> ends_round(double low, double high, rung kind,
                                                double least_grid) {
        const double size = std::max(-low, high);
        const double width = high - low;
        const double grid = kind == rung::usual
                                ? std::max(least_grid, rounded_up(std::max(width, size / 2), 1) / 8)
                                : rounded_up(std::max(width, size * 0x1p-20), 1) / 64;
        double first = std::floor(low / grid) * grid;
        double last = std::ceil(high / grid) * grid;
        if (kind == rung::tight && low > 0)
            first = std::max(first, std::ldexp(1.0, std::ilogb(low)));
        if (kind == rung::tight && high < 0)
            last = std::min(last, -std::ldexp(1.0, std::ilogb(high)));
        if (first == last)
            (high < 0 ? first : last) += high < 0 ? -grid : grid;
        return {first, last};
    }

    /// With a margin, it leaves out the states that are so many widths of the core beyond that.
    fit_box box_round(const state_range* ranges, rung kind, std::size_t functions,
                      double margin = HUGE_VAL, double least_grid = 0) const {
        fit_box box;
        box.most_functions = functions;
        if (floats()) {
            const auto [sender, receiver] = h.axes[0].rows;
            const double width = std::max(ranges[sender].high, ranges[receiver].high) -
                                 std::min(ranges[sender].low, ranges[receiver].low);
            // The centre is rounded, and may then be a state.
            const double slack =
                std::numeric_limits<Real>::epsilon() * std::abs(ranges[sender].centre());
            box.half[0][0] = box.half[1][0] =
                std::max(least_grid, rounded_up(width / 2 + std::min(width / 2, slack), 0.5));
            return box;
        }
        for_each_side([&](std::size_t end, std::size_t a) {
            const state_range& range = ranges[h.axes[a].rows[end]];
            const double room =
                margin < HUGE_VAL ? margin * (range.core_high - range.core_low) : margin;
            const auto [low, high] = ends_round(std::max(range.low, range.core_low - room),
                                                std::min(range.high, range.core_high + room), kind,
                                                h.axes[a].is_state[end] ? least_grid : 0);
            box.centre[end][a] = static_cast<Real>(low / 2 + high / 2);
            box.half[end][a] = std::max(high - box.centre[end][a], box.centre[end][a] - low);
        });
        return box;
    }

    fitted fit_on(const fit_box& box) const {
        return recent_.get(
            box, [&] { return box_fitter<Real>(h, box, tolerance_, wants_floor_).fit(); });
    }

    double tolerance_;
    bool wants_floor_;
    recent_values<fit_box, fitted> recent_; // By their own boxes,
    recent_values<fit_box, fitted> chosen_; // and by the usual box of the states that they serve.
};

} // namespace cia_odeint::detail

#endif
