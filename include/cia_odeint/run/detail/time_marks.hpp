#ifndef CIA_ODEINT_RUN_DETAIL_TIME_MARKS_HPP
#define CIA_ODEINT_RUN_DETAIL_TIME_MARKS_HPP

#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/text/detail/time_dependence.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <queue>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The marks of all variants and processes, in the order of time. Each variant waits in a heap
/// under the time up to which it is known to be calm, so a step costs only those whose time has
/// come.
class time_marks {
public:
    /// `timing` may be null.
    time_marks(std::shared_ptr<const time_dependence> timing, std::vector<double> switches,
               double start, double end, const distribution& scope)
        : timing_(std::move(timing)), switches_(std::move(switches)), length_(end - start),
          end_(end + 4 * blur_of(end, length_)), scope_(scope) {
        require_all_finite(switches_, "switching_times");
        std::sort(switches_.begin(), switches_.end(), std::greater<>());
        for (std::size_t variant = 0; timing_ && variant < timing_->variants(); ++variant)
            heap_.push({{-HUGE_VAL, false}, variant, -HUGE_VAL, length_});
        if (timing_)
            view_.emplace(*timing_, length_);
        scope.together([&] { is_empty_ = !scope.anywhere(!heap_.empty() || !switches_.empty()); });
    }

    /// Whether no process has anything to mark.
    bool is_empty() const { return is_empty_; }

    /// A step ends this far before a switch, and the next begins as far after it.
    double margin_at(double time) const { return 2 * blur_of(time, length_); }

    /// The first from `from` on, if that comes by `to`. Calls come in the order of time.
    time_mark next(double from, double to) {
        if (is_empty_)
            return {};
        const double reach = to + margin_at(to);
        while (!switches_.empty() && switches_.back() < from)
            switches_.pop_back();
        while (!heap_.empty() && heap_.top().mark.time <= reach && is_stale(heap_.top(), from))
            renew(from);
        // The earliest switch and the earliest other mark, negated.
        std::array<double, 2> first{switches_.empty() ? -HUGE_VAL : -switches_.back(), -HUGE_VAL};
        if (!heap_.empty()) {
            double& same_kind = first[heap_.top().mark.is_switch ? 0 : 1];
            same_kind = std::max(same_kind, -heap_.top().mark.time);
        }
        scope_.together([&] { scope_.max(first.data(), first.size()); });
        const time_mark found{-std::max(first[0], first[1]), first[0] >= first[1]};
        return found.time <= (found.is_switch ? reach : to) ? found : time_mark();
    }

private:
    struct entry {
        time_mark mark;
        std::size_t variant;
        double from; // Where the search for it began.
        double length;

        bool operator<(const entry& other) const { return mark.time > other.mark.time; }
    };

    static bool is_stale(const entry& one, double from) {
        return one.mark.is_switch ? one.mark.time <= from : one.from < from;
    }

    void renew(double from) {
        entry one = heap_.top();
        heap_.pop();
        view_->select(one.variant);
        const double left = std::max(0.0, end_ - from);
        one.from = from;
        // Step control sees a sine wherever it looks.
        one.length = view_->smooth_length(from, left, one.length, {4, 40, HUGE_VAL});
        // Step control must find its own way past a singularity.
        one.length = std::max(one.length > 0 ? one.length : 1e-6 * length_, 8 * margin_at(from));
        const double found = view_->first_switch(from, from + one.length);
        one.mark = found < HUGE_VAL ? time_mark{found, true}
                                    : time_mark{one.length < left ? from + one.length : HUGE_VAL};
        heap_.push(one);
    }

    std::shared_ptr<const time_dependence> timing_;
    std::optional<time_dependence::view> view_;
    std::vector<double> switches_; // The given ones that are ahead, in descending order.
    std::priority_queue<entry> heap_;
    double length_;
    double end_;
    const distribution& scope_;
    bool is_empty_ = true;
};

} // namespace cia_odeint::detail

#endif
