#ifndef CIA_ODEINT_COUPLING_DETAIL_FOLLOWING_FIT_HPP
#define CIA_ODEINT_COUPLING_DETAIL_FOLLOWING_FIT_HPP

#include <cia_odeint/coupling/detail/tensor_fit.hpp>
#include <cia_odeint/detail/recent_values.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A fit that answers for states outside its box, with no larger an error than inside. It first
/// tries a box round all states. Those come from a ladder, so the expansion depends on the present
/// states alone. If that fails, it keeps a small box and leaves the outliers to g itself.
template <class Real>
class following_fit final : public expansion_family<Real> {
    using box = std::vector<axis>;
    using fitted = std::shared_ptr<const tensor_expansion<Real>>;

public:
    /// With `floating`, g depends on differences only, and just the width of a box matters.
    following_fit(sampled_function function, box domain, const accuracy& goal, outside policy,
                  bool floating)
        : function_(std::move(function)), domain_(std::move(domain)), goal_(goal),
          follows_(policy == outside::follow && !goal.order()), floating_(floating) {
        const tensor_factors<Real> factors = tensor_fit<Real>(function_, domain_, goal_).factors();
        given_ = expansion_of(factors);
        scales_ = factors.scales;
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
        if (first_left(ranges) == domain_.size())
            return given_;
        if (!follows_)
            throw leaving(ranges, "; widen it, or fit to a tolerance with outside::follow");
        if (const fitted wider = fit_round(ranges))
            return wider;
        std::call_once(partial_made_, [&] { partial_ = partial_fit(); });
        return partial_;
    }

private:
    fitted expansion_of(const tensor_factors<Real>& factors) const {
        return std::make_shared<tensor_expansion<Real>>(factors, floating_ ? box_place::at_middle
                                                                           : box_place::as_fitted);
    }

    bool holds(std::size_t a, const state_range* ranges) const {
        if (domain_[a].is_periodic())
            return true;
        // A float state may be the rounded end of the interval.
        const auto low = static_cast<double>(static_cast<Real>(domain_[a].low()));
        const auto high = static_cast<double>(static_cast<Real>(domain_[a].high()));
        return floating_ ? ranges[a].width() <= high - low
                         : ranges[a].low >= low && ranges[a].high <= high;
    }

    /// The first axis whose interval the states have left.
    std::size_t first_left(const state_range* ranges) const {
        std::size_t a = 0;
        while (a < domain_.size() && holds(a, ranges))
            ++a;
        return a;
    }

    outside_domain leaving(const state_range* ranges, const char* rest) const {
        const std::size_t a = first_left(ranges);
        if (floating_)
            return {a, ranges[a].high,
                    message("is ", ranges[a].width(),
                            " from the lowest state, but the coupling was "
                            "fitted for differences up to ",
                            domain_[a].width(), rest)};
        return {a, ranges[a].low < domain_[a].low() ? ranges[a].low : ranges[a].high,
                message("lies outside the interval [", domain_[a].low(), ", ", domain_[a].high(),
                        "] on which the coupling was fitted", rest)};
    }

    /// Widths rise by quarter octaves, and centres move by eighths of the width. An end that no
    /// state has passed is not passed either, since g may not exist beyond it.
    std::pair<double, double> ends_round(const axis& given, const state_range& range) const {
        const double needed = std::max(given.width(), range.width() * (floating_ ? 1.001 : 1.15));
        const double width =
            given.width() * std::exp2(std::ceil(4 * std::log2(needed / given.width())) / 4);
        if (floating_)
            return {-width / 2, width / 2};
        const double centre = std::round(range.centre() * 8 / width) * width / 8;
        const double low = centre - width / 2;
        const double high = centre + width / 2;
        return {range.low >= given.low() ? std::max(low, given.low()) : low,
                range.high <= given.high() ? std::min(high, given.high()) : high};
    }

    /// Null if there is none. The way to a large box leads through boxes four times as wide as the
    /// last: its own samples could miss what those see, and their failures are remembered.
    fitted fit_round(const state_range* ranges) const {
        box wanted = domain_;
        for (std::size_t a = 0; a < wanted.size(); ++a)
            if (!holds(a, ranges)) {
                const auto [low, high] = ends_round(domain_[a], ranges[a]);
                if (!(low < high && std::isfinite(high - low)))
                    return nullptr;
                wanted[a] = axis::interval(low, high);
            }
        for (int exponent = 2; exponent < 64; exponent += 2) {
            const box part = within(wanted, std::ldexp(1.0, exponent));
            if (part == wanted)
                return fit_on(wanted);
            if (!part.empty() && !fit_on(part))
                break;
        }
        return nullptr;
    }

    /// The part of a box in the given one, grown by a factor. Empty if there is none.
    box within(box whole, double growth) const {
        for (std::size_t a = 0; a < whole.size(); ++a) {
            if (whole[a].is_periodic())
                continue;
            const double margin = (growth - 1) / 2 * domain_[a].width();
            const double low = std::max(whole[a].low(), domain_[a].low() - margin);
            const double high = std::min(whole[a].high(), domain_[a].high() + margin);
            if (!(low < high))
                return {};
            whole[a] = axis::interval(low, high);
        }
        return whole;
    }

    fitted fit_on(const box& wanted) const {
        return recent_.get(wanted, [&]() -> fitted {
            try {
                return expansion_of(tensor_fit<Real>(function_, wanted, goal_, scales_).factors());
            } catch (const std::exception&) { // Also g's own: no state need be where it was called.
                return nullptr;
            }
        });
    }

    /// A floating box is doubled, so that it holds a cluster of the given spread about any member.
    fitted partial_fit() const {
        const double width = domain_[0].width();
        const fitted doubled = floating_ ? fit_on({axis::interval(-width, width)}) : nullptr;
        return std::make_shared<tensor_expansion<Real>>(
            doubled ? *doubled : *given_, floating_ ? box_place::at_pivot : box_place::as_fitted,
            [this](const state_range* ranges) {
                return leaving(ranges, ", and no wider fit keeps the tolerance");
            });
    }

    sampled_function function_;
    box domain_;
    accuracy goal_;
    bool follows_;
    bool floating_;
    fit_report report_;
    std::vector<double> scales_;
    fitted given_;
    recent_values<box, fitted> recent_;
    mutable std::once_flag partial_made_;
    mutable fitted partial_;
};

} // namespace cia_odeint::detail

#endif
