#ifndef CIA_ODEINT_RUN_DETAIL_TIME_MEAN_HPP
#define CIA_ODEINT_RUN_DETAIL_TIME_MEAN_HPP

#include <cia_odeint/run/detail/stepping.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Each observable's mean over the second half of a run, as an integral over its steps.
///
/// An adaptive step takes Gauss's two points, on each stretch between the marks of what is
/// observed, so the error is of order 4. Fixed steps take the trapezoidal rule, and a map each new
/// value. Observing may cost as much as a step. So a long run observes only every fourth, if
/// nothing in it jumps; on an even grid, the rule errs only at the ends for any wave that the steps
/// resolve.
class time_mean {
public:
    time_mean(const run_context& run, const std::vector<double>& saved,
              const std::vector<double>& samples)
        : run_(run), half_((run.clock.start + run.settings.t_end) / 2), t_(run.clock.t),
          sums_(run.system.observables.size()), now_(sums_.size()),
          marks_(run.system.observed_timing, {}, run.clock.start, run.settings.t_end,
                 *layout_of(run.system.drift).scope) {
        const bool is_smooth = !run.system.map && !run.system.resets && marks_.is_empty();
        stride_ = is_smooth && half_ - run.clock.start > 999 * run.clock.dt ? 4 : 1;
        if (saved.size() == 2 + 2 * sums_.size() && saved[0] == half_) {
            t_ = saved[1];
            std::copy_n(saved.data() + 2, sums_.size(), sums_.begin());
            std::copy_n(saved.data() + 2 + sums_.size(), sums_.size(), now_.begin());
            return;
        }
        if (t_ > half_)
            estimate_from(samples);
        if (!run.kind.is_adaptive)
            observe(run.x, t_, now_);
    }

    std::vector<double> save() const {
        std::vector<double> numbers{half_, t_};
        numbers.insert(numbers.end(), sums_.begin(), sums_.end());
        numbers.insert(numbers.end(), now_.begin(), now_.end());
        return numbers;
    }

    /// Takes the run up to its present time.
    void add_step(stepping& steps) {
        if (!run_.kind.is_adaptive)
            return add_fixed_step();
        const double from = std::exchange(t_, run_.clock.t);
        for (double a = std::max(from, half_); a < t_;) {
            const double b = std::min(t_, marks_.next(a, t_).time);
            for (const double side : {-1.0, 1.0}) {
                const double t = (a + b + side * (b - a) / std::sqrt(3.0)) / 2;
                observe(steps.state_at(t), t, now_);
                for (std::size_t k = 0; k < sums_.size(); ++k)
                    sums_[k] += (b - a) / 2 * now_[k];
            }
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

    /// The steps round the two ends are all observed.
    void add_fixed_step() {
        const double t = run_.clock.t;
        const double near = 1.5 * run_.clock.dt;
        if (t < half_ - near ||
            (run_.clock.steps % stride_ != 0 && t > half_ + near && t < run_.settings.t_end - near))
            return;
        const double from = std::exchange(t_, t);
        before_.swap(now_);
        observe(run_.x, t_, now_);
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
    std::vector<double> before_;
    time_marks marks_;
    std::size_t stride_;
};

} // namespace cia_odeint::detail

#endif
