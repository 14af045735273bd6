#ifndef CIA_ODEINT_RUN_DETAIL_ERROR_SCALE_HPP
#define CIA_ODEINT_RUN_DETAIL_ERROR_SCALE_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/run/detail/component_sizes.hpp>
#include <cia_odeint/run/run_settings.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

namespace cia_odeint::detail {

/// The absolute tolerance of each component: the relative one times its recent magnitude.
///
/// Over the nodes, the magnitude is 2 (mean sqrt|x|)^2, which a few outliers hardly raise. It is
/// kept between the largest |x| and a millionth of that, and a phase's is at most 1. The recent one
/// is that, or half of it one step earlier, which bridges a zero and still follows any decay.
///
/// That alone could ask the impossible in three ways.
/// - A component that has always been 0 has no magnitude. It takes what a few Euler steps predict.
/// - One that decays ends in the rounding of f. That is measured, and a step h may err by h times
///   it, though by no more than its peak allows. One that is all rounding counts as peaking at 1.
/// - No step passes a jump of f with an error that is small beside a component near 0. So the
///   shortest steps go by its peak.
class error_scale {
public:
    enum class urgency { none, short_step, shortest_step };

    error_scale(const run_settings& settings, const run_state& x, const std::vector<double>& saved)
        : tolerance_(settings.tolerance), given_(settings.absolute_tolerance),
          is_phase_(view_of(x).layout->is_phase), components_(x.dimension()),
          tolerances_(x.dimension()) {
        if (saved.empty()) {
            follow(x, 0);
            for (component& one : components_)
                one.least = one.peak == 0 ? 1e-45 : 1e-200;
            prepare(0, urgency::none);
            return;
        }
        run_clock::expect(saved.size() == numbers * components_.size());
        for (std::size_t i = 0; i < saved.size(); ++i)
            *components_[i / numbers].saved()[i % numbers] = saved[i];
        prepare(0, urgency::none);
    }

    std::vector<double> save() const {
        std::vector<double> all;
        for (component one : components_)
            for (const double* number : one.saved())
                all.push_back(*number);
        return all;
    }

    /// For states to point to.
    const double* tolerances() const { return tolerances_.data(); }

    /// After each step.
    void follow(const run_state& x, double t) {
        const std::vector<double> sizes = component_sizes(x);
        for (std::size_t c = 0; c < components_.size(); ++c) {
            if (std::isinf(sizes[c]))
                require_finite_state(view_of(x), t);
            component& one = components_[c];
            one.rescues += is_urgent_ && one.recent < 1e-3 * one.peak ? 1 : 0;
            const double before = std::exchange(one.present, magnitude_of(sizes, c));
            one.recent = std::max(one.present, before / 2);
            one.peak = std::max(one.peak, one.recent);
            one.expected = 0;
        }
    }

    /// Sets the tolerances for a step of this length.
    void prepare(double dt, urgency need) {
        is_urgent_ = need != urgency::none;
        for (std::size_t c = 0; c < components_.size(); ++c) {
            const component& one = components_[c];
            double magnitude = std::max(is_stuck(c) ? one.peak : one.recent, one.expected);
            if (is_urgent_)
                magnitude = need == urgency::shortest_step && one.peak == 0
                                ? 1e200
                                : std::max(one.peak, 1.0);
            tolerances_[c] = given_.value_or(
                std::max({tolerance_ * magnitude, std::min(dt * one.rounding, one.most_rounding),
                          one.least}));
        }
    }

    /// Whether it has needed the shortest steps so often that it now always goes by its peak.
    bool is_stuck(std::size_t c) const { return !given_ && components_[c].rescues > 32; }

    /// Whether it is still being followed, far below anything that it has been.
    bool has_died(std::size_t c) const {
        const component& one = components_[c];
        return !given_ && one.present > 1e10 * one.least && one.present < 1e-40 * one.peak;
    }

    /// For a step that is tried again.
    void predict(const network_system<double>& f, const run_state& x, double t, double dt) {
        const auto is_unknown = [](const component& one) { return one.peak + one.expected == 0; };
        for (component& one : components_)
            one.expected = 0;
        if (given_ || std::none_of(components_.begin(), components_.end(), is_unknown))
            return;
        run_state ahead = x;
        run_state slope = x;
        probes_safely([&] {
            for (int round = 0; round < 4; ++round) {
                f(ahead, slope, round == 0 ? t : t + dt);
                add_scaled(ahead, x, dt / (round + 1), slope);
                const std::vector<double> sizes = component_sizes(ahead);
                for (std::size_t c = 0; c < components_.size(); ++c)
                    if (is_unknown(components_[c]) && std::isfinite(sizes[c]))
                        components_[c].expected = magnitude_of(sizes, c);
            }
        });
    }

    /// The rounding of f is the larger of two things: its fourth difference along the step, and how
    /// it answers to the last digits of x. Each is taken twice, and the smaller counts, so that one
    /// jump does not. It takes twelve evaluations. See More and Wild, Estimating Computational
    /// Noise (2011).
    void measure_rounding(const network_system<double>& f, const run_state& x, double t, double dt,
                          double longest_step, double elapsed) {
        std::array<run_state, 4> probes;
        probes.fill(make_state(f));
        if (given_ || !probes_safely([&] { take_differences(f, x, t, dt, probes); }))
            return;
        parallel_algebra::for_each4(probes[0], probes[1], probes[2], probes[3],
                                    [](double& first, double second, double third, double fourth) {
                                        first =
                                            std::max(std::min(std::abs(first), std::abs(second)),
                                                     std::min(std::abs(third), std::abs(fourth)));
                                    });
        const std::vector<double> sizes = component_sizes(probes[0]);
        for (std::size_t c = 0; c < components_.size(); ++c) {
            component& one = components_[c];
            const double allowed = tolerance_ * one.recent;
            const bool is_all_rounding = one.peak < 10 * (elapsed + dt) * sizes[c];
            const double most = tolerance_ * std::max(one.peak, is_all_rounding ? 1.0 : 0.0);
            // What is larger is no rounding, but many jumps.
            if (dt * sizes[c] > allowed && std::max(dt, longest_step) * sizes[c] < most) {
                one.rounding = std::max(one.rounding, sizes[c]);
                one.most_rounding = most;
            } else if (allowed > 1000 * std::max(dt, elapsed) * one.rounding) {
                one.rounding = 0;
            }
        }
    }

private:
    static constexpr std::size_t numbers = 7; // That are saved of a component.

    struct component {
        double present = 0; // Magnitudes.
        double recent = 0;
        double peak = 0;
        double rounding = 0;      // Of f,
        double most_rounding = 0; // and the most that this may excuse in a step.
        double rescues = 0;       // By the shortest steps.
        double least = 0; // Of the tolerance. From 0, a stimulus's tail would be followed for long.
        double expected = 0; // For this step alone.

        std::array<double*, numbers> saved() {
            return {&present, &recent, &peak, &rounding, &most_rounding, &rescues, &least};
        }
    };

    double magnitude_of(const std::vector<double>& sizes, std::size_t c) const {
        const double root = sizes[components_.size() + c];
        const double size = std::clamp(2 * root * root, 1e-6 * sizes[c], sizes[c]);
        return is_phase_[c] ? std::min(size, 1.0) : size;
    }

    static void take_differences(const network_system<double>& f, const run_state& x, double t,
                                 double dt, std::array<run_state, 4>& differences) {
        constexpr std::array weights{1.0, -4.0, 6.0, -4.0, 1.0};
        run_state direction = x;
        run_state place = x;
        run_state slope = x;
        f(x, direction, t);
        for (std::size_t k = 0; k < 2 * weights.size(); ++k) {
            const double ahead = dt * to_double(k) / 10;
            add_scaled(place, x, ahead, direction);
            if (k > 0)
                f(place, slope, t + ahead);
            run_state& sum = differences[k / weights.size()];
            add_scaled(sum, sum, weights[k % weights.size()], k > 0 ? slope : direction);
        }
        const state_view<double> moved = view_of(place);
        for (std::size_t k = 2; k < 4; ++k) {
            for (std::size_t i = 0; i < moved.size; ++i) {
                const std::size_t width = x.dimension();
                const double digits = to_unit_interval(
                    random_bits(moved.layout->name_at(i / width), 4 * (i % width) + k));
                moved.values[i] = view_of(x).values[i] * (1 + 0x1p-49 * (digits - 0.5));
            }
            f(place, slope, t);
            add_scaled(differences[k], slope, -1, direction);
        }
    }

    double tolerance_;
    std::optional<double> given_;
    std::vector<bool> is_phase_;
    std::vector<component> components_;
    std::vector<double> tolerances_;
    bool is_urgent_ = false;
};

} // namespace cia_odeint::detail

#endif
