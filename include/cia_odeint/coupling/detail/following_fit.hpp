#ifndef CIA_ODEINT_COUPLING_DETAIL_FOLLOWING_FIT_HPP
#define CIA_ODEINT_COUPLING_DETAIL_FOLLOWING_FIT_HPP

#include <cia_odeint/coupling/detail/tensor_fit.hpp>

#include <algorithm>
#include <cmath>
#include <deque>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

enum class box_rule {
    fixed,   ///< The given box, or an error.
    growing, ///< The given box while it holds the states; then one round them, at least as wide.
    tight    ///< Always a box just round the states.
};

/// A fit whose box follows the states. Boxes come from a ladder, so the expansion depends on the
/// present states alone; recent ones are kept.
template <class Real>
class following_fit final : public expansion_family<Real> {
public:
    /// With `floating`, g depends on differences only, and just the width of a box matters.
    following_fit(sampled_function function, std::vector<axis> domain, const accuracy& goal,
                  box_rule rule, bool floating)
        : function_(std::move(function)), domain_(std::move(domain)), goal_(goal), rule_(rule),
          floating_(floating) {
        const tensor_factors factors = tensor_fit<Real>(function_, domain_, goal_).factors();
        given_ = std::make_shared<tensor_expansion<Real>>(factors, floating);
        for (const axis_basis& one : factors.axes)
            report_.order = std::max(report_.order, one.order);
        report_.error = factors.error;
    }

    fit_report report() const { return report_; }
    std::size_t rank() const override { return given_->rank(); }
    double node_cost() const override { return given_->node_cost(); }
    bool needs_ranges() const override {
        return std::any_of(domain_.begin(), domain_.end(),
                           [](const axis& one) { return !one.is_periodic(); });
    }

    std::shared_ptr<const expansion<Real>> select(const state_range* ranges) const override {
        std::size_t left = 0;
        while (left < domain_.size() && (domain_[left].is_periodic() || holds(left, ranges[left])))
            ++left;
        if (left == domain_.size())
            return given_;
        if (rule_ == box_rule::fixed)
            throw leaving(left, ranges[left],
                          "; widen it, or fit to a tolerance with outside::follow");
        try {
            std::vector<axis> box = domain_;
            for (std::size_t a = left; a < box.size(); ++a)
                if (!box[a].is_periodic() && !holds(a, ranges[a]))
                    box[a] = interval_round(domain_[a], ranges[a]);
            return fit_on(box);
        } catch (const fit_error& error) {
            throw leaving(left, ranges[left],
                          message(", and a wider fit failed (", error.what(), ")"));
        }
    }

private:
    bool holds(std::size_t a, const state_range& range) const {
        if (rule_ == box_rule::tight)
            return false;
        // A float state may be the rounded end of the interval.
        const auto low = static_cast<double>(static_cast<Real>(domain_[a].low()));
        const auto high = static_cast<double>(static_cast<Real>(domain_[a].high()));
        return floating_ ? range.width() <= high - low : range.low >= low && range.high <= high;
    }

    outside_domain leaving(std::size_t a, const state_range& range, const std::string& rest) const {
        if (floating_)
            return {a, range.high,
                    message("is ", range.width(),
                            " from the lowest state, but the coupling was "
                            "fitted for differences up to ",
                            domain_[a].width(), rest)};
        return {a, range.low < domain_[a].low() ? range.low : range.high,
                message("lies outside the interval [", domain_[a].low(), ", ", domain_[a].high(),
                        "] on which the coupling was fitted", rest)};
    }

    /// Widths rise by quarter octaves, and centres move by eighths of the width.
    axis interval_round(const axis& given, const state_range& range) const {
        const double narrowest = rule_ == box_rule::tight
                                     ? std::max(0x1p-30 * std::abs(range.centre()), 1e-30)
                                     : given.width();
        const double needed = std::max(narrowest, range.width() * (floating_ ? 1.001 : 1.15));
        const double width =
            given.width() * std::exp2(std::ceil(4 * std::log2(needed / given.width())) / 4);
        const double centre = floating_ ? 0 : std::round(range.centre() * 8 / width) * width / 8;
        if (!(std::isfinite(centre + width) && centre - width / 2 < centre + width / 2))
            fail<fit_error>("no interval of floating-point numbers suits the states");
        return axis::interval(centre - width / 2, centre + width / 2);
    }

    std::shared_ptr<const expansion<Real>> fit_on(const std::vector<axis>& box) const {
        const std::lock_guard<std::mutex> lock(mutex_);
        for (const auto& [known, fitted] : recent_)
            if (known == box)
                return fitted;
        recent_.emplace_front(box,
                              std::make_shared<tensor_expansion<Real>>(
                                  tensor_fit<Real>(function_, box, goal_).factors(), floating_));
        if (recent_.size() > 16)
            recent_.pop_back();
        return recent_.front().second;
    }

    sampled_function function_;
    std::vector<axis> domain_;
    accuracy goal_;
    box_rule rule_;
    bool floating_;
    fit_report report_;
    std::shared_ptr<const expansion<Real>> given_;
    mutable std::mutex mutex_;
    mutable std::deque<std::pair<std::vector<axis>, std::shared_ptr<const expansion<Real>>>>
        recent_;
};

} // namespace cia_odeint::detail

#endif
