#ifndef CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_BOX_FIT_HPP
#define CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_BOX_FIT_HPP

#include <cia_odeint/coupling/detail/automatic/smooth_factor.hpp>
#include <cia_odeint/coupling/detail/tensor_fit.hpp>
#include <cia_odeint/coupling/fourier_difference.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The values of both ends for which a fit holds. It is fitted in the coordinates
/// (value - centre) / half, which run from -1 to 1, so no unit matters. A phase stays as it is.
struct fit_box {
    smooth_factor::point centre{};
    smooth_factor::point half{{{1, 1}, {1, 1}}};
    std::size_t most_functions = 0; ///< Beyond which the fit is given up.

    friend bool operator==(const fit_box& a, const fit_box& b) {
        return a.centre == b.centre && a.half == b.half && a.most_functions == b.most_functions;
    }
};

/// A series for a smooth factor h on one box, and what is known of its error.
///
/// If |h| stays above some m > 0, the series errs by at most m tolerance / 2. That is a share of
/// every term z h, so it holds for any row. If h has a zero or spans too many decades for that, the
/// series errs by a small share of h's largest value instead. It then has an error floor, and each
/// row must be audited.
template <class Real>
struct box_fit {
    fit_box box;
    std::shared_ptr<const expansion<Real>> series; ///< In the box's coordinates.
    std::size_t order = 0;
    bool has_floor = false;
    bool has_slopes = false; ///< Whether the box is wide enough for the series to know them.
    double error = 0;        ///< The floor, or else the rounding of the series, in the units of h.
};

template <class Real>
class box_fitter {
public:
    /// With `wants_floor`, the fit is as fine as one with a floor, whatever h is.
    box_fitter(const smooth_factor& h, const fit_box& box, double tolerance, bool wants_floor)
        : h_(h), box_(box), tolerance_(tolerance), wants_floor_(wants_floor) {}

    /// Null if no series is good enough. The samples are compared with the series as it runs, in
    /// its own precision.
    std::shared_ptr<const box_fit<Real>> fit() {
        constexpr double floor_share = 1e-4; // Of the tolerance. About so many rows need probes.
        constexpr double finest = finest_tolerance<Real>;
        if (!survey())
            return nullptr;
        const double relative =
            wants_floor_ ? 0 : smallest(h_, values_) / largest_ * tolerance_ / 2;
        const auto made = std::make_shared<box_fit<Real>>();
        made->box = box_;
        const double noise =
            8 * std::numeric_limits<double>::epsilon() * h_.rounding(in_units(peak_)) / largest_;
        made->has_floor = relative < std::max(10 * finest, 2 * noise);
        const double goal =
            made->has_floor
                ? std::max({floor_share * tolerance_, 4 * finest_tolerance<double>, noise})
                : relative;
        if (goal > 0.5)
            return nullptr;
        try {
            std::tie(made->series, made->order) = series(std::max(goal, finest / 4));
        } catch (const fit_error&) {
            return nullptr;
        }
        const double error = measured_error(*made->series);
        if (!(error <= largest_ * (made->has_floor ? 4 * std::max(goal, finest) : goal)))
            return nullptr;
        const double rounding = 2 * std::numeric_limits<Real>::epsilon() * largest_;
        made->error = made->has_floor ? std::max(1.5 * error, rounding) : rounding;
        made->has_slopes = varies_by(100 * std::max(error, rounding));
        return made;
    }

private:
    using point = smooth_factor::point;

    double extent(std::size_t a) const { return h_.axes[a].is_periodic ? pi : 1; }

    point in_units(point at) const {
        for (std::size_t end = 0; end < 2; ++end)
            for (std::size_t a = 0; a < h_.axes.size(); ++a)
                at[end][a] = box_.centre[end][a] + box_.half[end][a] * at[end][a];
        return at;
    }

    /// First the corners, edges and diagonal, where zeros and poles like to be; then anywhere.
    /// False if h is not finite, or too sharp.
    bool survey() {
        constexpr std::size_t special = 512;
        constexpr std::size_t samples = 4096;
        random_stream random(0);
        for (std::size_t i = 0; i < samples; ++i) {
            point& at = points_.emplace_back();
            for (std::size_t a = 0; a < h_.axes.size(); ++a)
                for (std::size_t end = 0; end < 2; ++end) {
                    const std::size_t kind = i < special ? random.below(4) : 3;
                    const double place =
                        kind < 2 ? to_double(random.below(3)) - 1 : 2 * random.uniform() - 1;
                    at[end][a] =
                        kind == 2 && end == 1 ? at[0][a] : static_cast<Real>(extent(a) * place);
                }
            values_.push_back(h_(in_units(at)));
            if (!std::isfinite(values_.back()))
                return false;
            peak_ = std::abs(values_.back()) > largest_ ? at : peak_;
            largest_ = std::max(largest_, std::abs(values_.back()));
        }
        constexpr double headroom = 0x1p40; // For the sums of many features.
        return largest_ > std::numeric_limits<Real>::min() * headroom &&
               largest_ < std::numeric_limits<Real>::max() / headroom && !is_too_sharp();
    }

    /// Whether h changes by so much along each state on its own. The error of a slope is about that
    /// of the values over the box's width.
    bool varies_by(double least) const {
        for (std::size_t side = 0; side < 2 * h_.axes.size(); ++side) {
            const std::size_t a = side / 2;
            bool varies = h_.axes[a].is_periodic || !h_.axes[a].is_state[side % 2];
            for (std::size_t i = 0; !varies && i < 64; ++i) {
                point moved = points_[i];
                moved[side % 2][a] = moved[side % 2][a] > 0 ? -1 : 1;
                varies = std::abs(h_(in_units(moved)) - values_[i]) >= least;
            }
            if (!varies)
                return false;
        }
        return true;
    }

    /// Whether a part of h varies so fast that a spike could hide between the samples.
    bool is_too_sharp() const {
        constexpr double widest_argument = 1e4;
        constexpr double widest_divisor = 1e6;
        std::vector<double> values(512);
        for (const auto* parts : {&h_.arguments, &h_.divisors})
            for (const scalar_function& part : *parts) {
                const auto f = [&](const point& at) { return h_.call(part, at); };
                for (std::size_t i = 0; i < values.size(); ++i)
                    values[i] = f(in_units(points_[i]));
                const auto [low, high] = std::minmax_element(values.begin(), values.end());
                if (parts == &h_.arguments
                        ? !(*high - *low <= widest_argument)
                        : !(std::max(-*low, *high) <= widest_divisor * smallest(f, values)))
                    return true;
            }
        return false;
    }

    /// The least |f|, or 0 if its sign changes, from its values on the first samples. A zero that f
    /// only touches lies between those, so a search goes downhill from the lowest.
    double smallest(function_ref<double(const point&)> f, const std::vector<double>& values) const {
        const auto [low, high] = std::minmax_element(values.begin(), values.end());
        if (*low <= 0 && *high >= 0)
            return 0;
        const double sign = *low > 0 ? 1 : -1;
        const auto lowest = sign > 0 ? low : high;
        point best = points_[static_cast<std::size_t>(lowest - values.begin())];
        double least = sign * *lowest;
        double step = 0.25;
        for (int round = 0; round < 100 && step > 1e-8; ++round) {
            const double before = least;
            for (std::size_t move = 0; move < 4 * h_.axes.size(); ++move) {
                const std::size_t a = move / 4;
                point at = best;
                double& place = at[move % 2][a];
                place = std::clamp(place + (move % 4 < 2 ? step : -step), -extent(a), extent(a));
                if (const double value = sign * f(in_units(at)); value < least) {
                    least = value;
                    best = at;
                }
            }
            step /= least < 0.999 * before ? 1 : 2;
        }
        return std::max(least, 0.0);
    }

    /// With its order. The goal is relative to the largest value.
    std::pair<std::shared_ptr<const expansion<Real>>, std::size_t> series(double goal) const {
        if (h_.is_difference && h_.axes[0].is_periodic) {
            const auto of_difference = [&](double d) { return h_({{{d, 0}, {0, 0}}}); };
            const fourier_series found = fit_series(of_difference, h_.period(), goal).first;
            return {harmonic_features<Real>(found, false), found.order()};
        }
        std::vector<axis> domain;
        for (const smooth_factor::axis_inputs& one : h_.axes)
            domain.push_back(one.is_periodic ? axis::periodic() : axis::interval(-1, 1));
        const auto sample = [&](const double* sender, const double* receiver, double* value) {
            point at{};
            std::copy_n(sender, domain.size(), at[0].begin());
            std::copy_n(receiver, domain.size(), at[1].begin());
            *value = h_(in_units(at));
        };
        constexpr std::size_t checks = 96; // Few, since the survey checks the result again.
        const sampled_function function{sample, 1, false, box_.most_functions, checks};
        const tensor_factors<Real> factors = tensor_fit<Real>(function, domain, goal).factors();
        std::size_t order = 0;
        for (const axis_basis& one : factors.axes)
            order = std::max(order, one.order);
        return {std::make_shared<tensor_expansion<Real>>(factors, box_place::as_fitted), order};
    }

    /// Each sample is a receiver with one sender.
    double measured_error(const expansion<Real>& expanded) const {
        using rows = scalar_rows<Real, false>;
        const std::size_t axes = h_.axes.size();
        buffer<Real> memory((axes + 2 * expanded.rank() + 1 + expanded.scratch_rows()) *
                            tile_stride);
        tile<Real> free(memory.data());
        const auto take = [&](std::size_t height) {
            return rows::packed(free.take(height), height);
        };
        const rows x = take(axes);
        const std::array features{take(expanded.rank()), take(expanded.rank())};
        const rows out = take(1);
        const std::array<state_range, smooth_factor::most_axes> ranges{};
        const tile_states<rows> nodes{x, tile_size, ranges.data(), take(expanded.scratch_rows())};
        double error = 0;
        for (std::size_t first = 0; first < points_.size(); first += tile_size) {
            for (std::size_t end = 0; end < 2; ++end) {
                for (std::size_t a = 0; a < axes; ++a)
                    for (std::size_t i = 0; i < tile_size; ++i)
                        x.values[a][i] = static_cast<Real>(points_[first + i][end][a]);
                expanded.lift(nodes, features[end]);
            }
            expanded.combine(nodes, features[1], features[0], out);
            for (std::size_t i = 0; i < tile_size; ++i)
                if (const double gap = std::abs(out.values[0][i] - values_[first + i]);
                    !(gap <= error))
                    error = std::isnan(gap) ? HUGE_VAL : gap;
        }
        return error;
    }

    const smooth_factor& h_;
    fit_box box_;
    double tolerance_;
    bool wants_floor_;
    std::vector<point> points_; // In the box's coordinates.
    std::vector<double> values_;
    double largest_ = 0;
    point peak_{}; // Where that is.
};

} // namespace cia_odeint::detail

#endif
