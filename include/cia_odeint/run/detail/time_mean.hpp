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
/// observed, so the error is of order 4. A fixed one takes the trapezoidal rule, and a map its new
/// value.
class time_mean {
public:
    time_mean(const run_context& run, const std::vector<double>& saved,
              const std::vector<double>& samples)
        : run_(run), half_((run.clock.start + run.settings.t_end) / 2), t_(run.clock.t),
          sums_(run.system.observables.size()),
          marks_(run.system.observed_timing, {}, run.clock.start, run.settings.t_end,
                 *layout_of(run.system.drift).scope) {
        if (saved.size() == sums_.size() + 1 && saved[0] == half_)
            std::copy(saved.begin() + 1, saved.end(), sums_.begin());
        else if (t_ > half_)
            estimate_from(samples);
        add_step(nullptr);
    }

    std::vector<double> save() const {
        std::vector<double> numbers{half_};
        numbers.insert(numbers.end(), sums_.begin(), sums_.end());
        return numbers;
    }

    /// Takes the run up to its present time.
    void add_step(stepping* steps) {
        const double from = std::exchange(t_, run_.clock.t);
        if (!run_.kind.is_adaptive)
            return add_fixed_step(from);
        for (double a = std::max(from, half_); a < t_;) {
            const double b = std::min(t_, marks_.next(a, t_).time);
            for (const double side : {-1.0, 1.0}) {
                const double t = (a + b + side * (b - a) / std::sqrt(3.0)) / 2;
                observe(steps->state_at(t), t, now_);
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

    void add_fixed_step(double from) {
        if (t_ + 1.5 * run_.clock.dt < half_)
            return;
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
    double t_;
    std::vector<double> sums_;
    time_marks marks_;
    std::vector<double> before_;
    std::vector<double> now_;
};

} // namespace cia_odeint::detail

#endif
