#ifndef CIA_ODEINT_RUN_DETAIL_TIME_MEAN_HPP
#define CIA_ODEINT_RUN_DETAIL_TIME_MEAN_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/detail/simd.hpp>
#include <cia_odeint/run/detail/stepping.hpp>
#include <cia_odeint/run/detail/time_marks.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Each observable's mean over the second half of a run, as an integral over its steps.
///
/// An adaptive step takes Gauss's three points, on each stretch between the marks of what is
/// observed. A phase may turn many times in one exact step, so a stretch is halved while an
/// observable bends much in it, or leaves their parabola at two further points. That leaves about
/// 1e-7 of a wave.
///
/// Fixed steps take the trapezoidal rule, and a map each new value. Observing may cost as much as
/// an evaluation. So a long run without resets observes only every third step, or every seventh of
/// one evaluation, while no observable has lately moved by more than 3% of its peak in a step.
class time_mean {
public:
    time_mean(const run_context& run, const std::vector<double>& saved,
              const std::vector<double>& samples)
        : run_(run), half_((run.clock.start + run.settings.t_end) / 2), t_(run.clock.t),
          sums_(run.system.observables.size()), now_(sums_.size()), peaks_(sums_.size()),
          marks_(run.system.observed_timing, {}, run.clock.start, run.settings.t_end,
                 *layout_of(run.system.drift).scope) {
        const bool is_smooth = !run.system.map && !run.system.resets && marks_.is_empty();
        if (is_smooth && half_ - run.clock.start > 999 * run.clock.dt)
            stride_ = run.kind.evaluations == 1 ? 7 : 3;
        if (saved.size() == 3 + 3 * sums_.size() && saved[0] == half_) {
            t_ = saved[1];
            calm_ = saved[2];
            const double* next = saved.data() + 3;
            for (std::vector<double>* part : {&sums_, &now_, &peaks_})
                std::copy_n(std::exchange(next, next + part->size()), part->size(), part->begin());
            return;
        }
        if (t_ > half_)
            estimate_from(samples);
        if (!run.kind.is_adaptive)
            observe(run.x, t_, now_);
    }

    std::vector<double> save() const {
        std::vector<double> numbers{half_, t_, calm_};
        for (const std::vector<double>* part : {&sums_, &now_, &peaks_})
            numbers.insert(numbers.end(), part->begin(), part->end());
        return numbers;
    }

    /// Takes the run up to its present time.
    void add_step(stepping& steps) {
        if (!run_.kind.is_adaptive)
            return add_fixed_step();
        const double from = std::exchange(t_, run_.clock.t);
        for (double a = std::max(from, half_); a < t_;) {
            const double b = std::min(t_, marks_.next(a, t_).time);
            add_stretch(steps, a, b, 16);
            a = b;
        }
    }

    /// A run of no length has its one state's values.
    std::vector<double> means() const {
        std::vector<double> values = sums_;
        for (double& value : values)
            value /= t_ - half_;
        if (!(t_ > half_))
            observe(run_.x, t_, values);
        return values;
    }

private:
    void observe(const run_state& x, double t, std::vector<double>& values) const {
        values.clear();
        run_.system.observe(x, t, values);
    }

    void add_stretch(stepping& steps, double from, double to, int halvings) {
        const double middle = (from + to) / 2;
        // Points that every step has in the same place could all fall on a wave's crests.
        const auto probe = [&](std::uint64_t k) {
            return 0.2 + 0.6 * to_unit_interval(random_bits(same_bits<std::uint64_t>(middle), k));
        };
        const std::array places{-1.0, -probe(0), 0.0, probe(1), 1.0};
        for (std::size_t i = 0; i < places.size(); ++i) {
            const double t = middle + places[i] * std::sqrt(0.15) * (to - from);
            observe(steps.state_at(t), t, at_points_[i]);
            for (std::size_t k = 0; k < sums_.size(); ++k)
                peaks_[k] = std::max(peaks_[k], std::abs(at_points_[i][k]));
        }
        const std::vector<double>& early = at_points_[0];
        const std::vector<double>& central = at_points_[2];
        const std::vector<double>& late = at_points_[4];
        // One that is so small beside another may be all rounding.
        const double negligible =
            peaks_.empty() ? 0 : 1e-11 * *std::max_element(peaks_.begin(), peaks_.end());
        for (std::size_t k = 0; halvings > 0 && k < sums_.size(); ++k) {
            const double slope = (late[k] - early[k]) / 2;
            const double bend = (early[k] + late[k]) / 2 - central[k];
            const auto miss = [&](std::size_t i) {
                return std::abs(at_points_[i][k] - central[k] -
                                places[i] * (slope + places[i] * bend));
            };
            if (std::max({20 * std::abs(bend), 2000 * miss(1), 2000 * miss(3)}) >
                std::max(peaks_[k], negligible)) {
                add_stretch(steps, from, middle, halvings - 1);
                return add_stretch(steps, middle, to, halvings - 1);
            }
        }
        for (std::size_t k = 0; k < sums_.size(); ++k)
            sums_[k] += (to - from) * (5 * early[k] + 8 * central[k] + 5 * late[k]) / 18;
    }

    /// The steps round the two ends are all observed.
    void add_fixed_step() {
        const double t = run_.clock.t;
        const double near = 1.5 * run_.clock.dt;
        if (t < half_ - near || (calm_ >= 32 && run_.clock.steps % stride_ != 0 &&
                                 t > half_ + near && t < run_.settings.t_end - near))
            return;
        const double from = std::exchange(t_, t);
        before_.swap(now_);
        observe(run_.x, t_, now_);
        ++calm_;
        for (std::size_t k = 0; k < sums_.size(); ++k) {
            peaks_[k] = std::max(peaks_[k], std::abs(now_[k]));
            if (std::abs(now_[k] - before_[k]) > 0.03 * peaks_[k] * (t_ - from) / run_.clock.dt)
                calm_ = 0;
        }
        const double length = t_ - std::max(from, half_);
        const double early = run_.system.map ? 0 : length / (2 * (t_ - from));
        for (std::size_t k = 0; length > 0 && k < sums_.size(); ++k)
            sums_[k] += length * (now_[k] + (early > 0 ? early * (before_[k] - now_[k]) : 0));
    }

    /// For a run that did not average until now, or that had another end.
    void estimate_from(const std::vector<double>& samples) {
        const std::size_t width = 1 + sums_.size();
        std::size_t first = samples.size() - width;
        while (first > 0 && samples[first - width] >= half_ - 1e-9 * (t_ - half_))
            first -= width;
        const double weight = (t_ - half_) / to_double((samples.size() - first) / width);
        for (; first < samples.size(); first += width)
            for (std::size_t k = 0; k < sums_.size(); ++k)
                sums_[k] += weight * samples[first + 1 + k];
        run_.note(message("note: the snapshot has no means for this run, so those up to t = ",
                          briefly(t_), " are of its samples"));
    }

    const run_context& run_;
    double half_;
    double t_; // Up to which the sums reach.
    std::vector<double> sums_;
    std::vector<double> now_; // The observables at `t_`, with fixed steps.
    std::vector<double> peaks_;
    double calm_ = 0; // So many observations in a row have moved little.
    std::array<std::vector<double>, 5> at_points_;
    std::vector<double> before_;
    time_marks marks_;
    std::size_t stride_ = 1;
};

} // namespace cia_odeint::detail

#endif
