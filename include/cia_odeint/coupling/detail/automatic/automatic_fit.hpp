#ifndef CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_AUTOMATIC_FIT_HPP
#define CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_AUTOMATIC_FIT_HPP

#include <cia_odeint/coupling/detail/automatic/box_ladder.hpp>
#include <cia_odeint/coupling/detail/automatic/fit_settings.hpp>
#include <cia_odeint/coupling/detail/automatic/fitted_expansion.hpp>
#include <cia_odeint/coupling/detail/automatic/zero_factors.hpp>
#include <cia_odeint/coupling/detail/graph/graph_expansion.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Features for an expression that does not split, with an error that each row can bear.
///
/// It writes g = sum_i z_i h_i. Each z_i splits exactly, and holds the known zeros. Each h_i is
/// smooth, and is fitted on a box round the present states. With one term and an h that stays away
/// from 0, each link's error is a share of its own term. Otherwise the fits are much finer, and
/// each row is audited. A few states beyond any fit's reach are outliers, whose links go to g
/// itself.
///
/// A node costs about (rank of z) (rank of h) features, and the fit's order times its rank to lift.
template <class Real>
class automatic_fit final : public expansion_family<Real> {
public:
    /// If `may_wait`, it is enough that a fit exists on some range, which the states may yet reach.
    automatic_fit(graph& g, expression root, const fit_settings& settings, bool may_wait)
        : inputs_(g, {root}), tolerance_(settings.tolerance) {
        find_terms(g, root);
        if (!obstacle.empty())
            return;
        first_ = select_on(settings.range_of);
        // A fit in two quantities takes long to fail, and would do so again and again.
        for (const term& one : terms_)
            may_wait = may_wait && (!one.ladder || one.ladder->h.axes.size() == 1);
        for (const double scale : {1.0, 0x1p-20, 0x1p20, 0x1p-40})
            if (may_wait && !first_)
                first_ = select_on([&](const node_input& input) {
                    return input.values() != nullptr ? settings.range_of(input)
                                                     : std::pair(scale / 4, scale / 2);
                });
        if (!first_)
            obstacle = "no fit keeps the tolerance on the states' range";
    }

    std::string obstacle; ///< Why it cannot be used; empty if it can.

    /// On the states' first range.
    fit_report report() const {
        return {static_cast<const fitted_expansion<Real>&>(*first_).order(), rank(), tolerance_};
    }

    std::size_t rank() const override { return first_->rank(); }
    double node_cost() const override { return first_->node_cost(); }

    bool is_always_local() const override {
        return terms_.size() > 1 || terms_[0].exact->rank() > 1 ||
               terms_[0].exact->offset_degree() > 0;
    }

    std::size_t offset_degree() const override {
        std::size_t degree = 0;
        for (const term& one : terms_)
            degree = std::max(degree, one.exact->offset_degree());
        return degree;
    }

    bool needs_ranges() const override {
        return std::any_of(terms_.begin(), terms_.end(), [](const term& one) {
            return one.exact->needs_ranges() || (one.ladder && !one.ladder->is_periodic());
        });
    }

    bool needs_cores() const override {
        return std::any_of(terms_.begin(), terms_.end(), [](const term& one) {
            return one.ladder && !one.ladder->is_periodic() && !one.ladder->floats();
        });
    }

    std::shared_ptr<const expansion<Real>> select(const state_range* ranges) const override {
        return select_within(ranges, HUGE_VAL, 1);
    }

    /// Trying a box with n functions of two quantities costs about 3000 n^2 loads, and a run may
    /// meet hundreds of boxes. So a try may cost five sums over the links. Using it costs a node
    /// n^2 / 8.
    std::shared_ptr<const expansion<Real>> select_within(const state_range* ranges, double budget,
                                                         std::size_t nodes) const override {
        const auto affordable = static_cast<std::size_t>(
            std::min(1e4, std::sqrt(budget / std::max(600.0, to_double(nodes) / 8))));
        choice chosen;
        for (std::size_t t = 0; t < terms_.size(); ++t) {
            fitted_term<Real>& one = chosen[t];
            one.exact = terms_[t].exact;
            const box_ladder<Real>* ladder = terms_[t].ladder.get();
            if (ladder == nullptr)
                continue;
            one.h = {terms_[t].ladder, &ladder->h};
            one.floats = ladder->floats();
            one.fit = ladder->round_all(ranges, affordable);
            one.has_outliers = !one.fit;
            one.fit = one.fit ? one.fit : ladder->round_most(ranges, affordable);
            if (!one.fit)
                return nullptr;
        }
        return recent_.get(chosen, [&] {
            return std::make_shared<fitted_expansion<Real>>(
                std::vector(chosen.begin(), chosen.begin() + to_signed(terms_.size())), tolerance_);
        });
    }

    /// A series of phases holds at all times. A delayed sum is not audited, so it may have no
    /// floor.
    std::shared_ptr<const expansion<Real>> lasting(std::size_t /*inputs*/) const override {
        const bool is_periodic = std::all_of(terms_.begin(), terms_.end(), [](const term& one) {
            return !one.ladder || one.ladder->is_periodic();
        });
        return is_periodic && offset_degree() <= 1 && !first_->has_error_floor() ? first_ : nullptr;
    }

private:
    static constexpr std::size_t most_terms = 10;
    using choice = std::array<fitted_term<Real>, most_terms>;

    struct term {
        std::shared_ptr<const expansion<Real>> exact;
        std::shared_ptr<const box_ladder<Real>> ladder; ///< Null if h is 1.
    };

    std::shared_ptr<const expansion<Real>>
    select_on(function_ref<std::pair<double, double>(const node_input&)> range_of) const {
        std::vector<state_range> ranges;
        for (const node_input& input : inputs_.list) {
            const auto [low, high] = input.is_time() ? std::pair(0.0, 0.0) : range_of(input);
            const double near_zero = std::clamp(0.0, low, high);
            ranges.push_back({low, high, near_zero, near_zero, near_zero});
        }
        return select(ranges.data());
    }

    /// A sum of one quantity is fitted whole, so that what cancels in it is seen, unless it mixes a
    /// phase's pieces with others. Any other goes piece by piece.
    void find_terms(graph& g, expression root) {
        const std::vector<expression> pieces = pieces_of(g, root);
        const zero_factors whole(g, root);
        const auto is_periodic = [&](expression e) {
            const linear_forms forms(g, e);
            const std::vector<std::size_t> read = input_rows(g, {e}).indices;
            return g.is_mixed(e) && !separate(g, e) &&
                   std::any_of(read.begin(), read.end(),
                               [&](std::size_t input) { return forms.is_periodic_in(input); });
        };
        const auto suits_whole = [&] {
            const smooth_factor h(g, whole.rest, whole.written, inputs_);
            return h.axes.size() == 1 && (h.axes[0].is_periodic ||
                                          std::none_of(pieces.begin(), pieces.end(), is_periodic));
        };
        if (pieces.size() == 1 || (why_not_smooth(g, whole.written).empty() && suits_whole()))
            return add_term(g, whole, false);
        expression exact = g.constant(0);
        for (const expression piece : pieces)
            if (separate(g, piece))
                exact = g.plus(exact, piece);
            else
                add_term(g, zero_factors(g, piece), true);
        if (!g.is(exact, 0))
            terms_.push_back({exact_features(g, exact), nullptr});
    }

    void add_term(graph& g, const zero_factors& found, bool wants_floor) {
        if (!obstacle.empty() || !(obstacle = why_not_smooth(g, found.written)).empty())
            return;
        smooth_factor h(g, found.rest, found.written, inputs_);
        if (h.axes.empty())
            obstacle = "it multiplies out into too many products";
        else if (h.axes.size() > smooth_factor::most_axes)
            obstacle = "what does not split reads more than two quantities of a node";
        if (!obstacle.empty())
            return;
        const expression zero = h.take_hidden_zero(g, found.rest, inputs_);
        terms_.push_back(
            {exact_features(g, g.times(found.exact, zero)),
             std::make_shared<box_ladder<Real>>(std::move(h), tolerance_, wants_floor)});
    }

    std::shared_ptr<const expansion<Real>> exact_features(graph& g, expression z) {
        std::optional<separated> split = separate(g, with_pivoted_sines(g, z));
        if (!split) {
            obstacle = "it multiplies out into too many products";
            return nullptr;
        }
        return std::make_shared<graph_expansion<Real>>(g, split_roots(g, {*split}), inputs_);
    }

    /// In the sine of a difference, both ends are taken from the sender's pivot. Equal phases then
    /// give exactly 0, and close ones keep their digits.
    static expression with_pivoted_sines(graph& g, expression z) {
        const linear_forms forms(g, z);
        return g.rewritten({z}, [&](expression e) {
            if (g[e].op != operation::sin || !g.is_mixed(e))
                return graph::none;
            linear_form angle = forms[g[e].operands[0]];
            if (angle.size() != 2 || angle[0].second != -angle[1].second ||
                g[angle[0].first].op != operation::leaf || g[angle[1].first].op != operation::leaf)
                return graph::none;
            if (g[angle[0].first].source.kind != leaf::sender)
                std::swap(angle[0], angle[1]);
            const expression pivot = g.moved(angle[0].first, leaf::sender, leaf::pivot);
            // `finite` keeps the split from seeing that the pivots cancel.
            const auto offset = [&](std::size_t end) {
                return g.make(operation::finite, g.minus(angle[end].first, pivot));
            };
            return g.make(operation::sin,
                          g.times(g.constant(angle[0].second), g.minus(offset(0), offset(1))));
        })[0];
    }

    input_rows inputs_;
    double tolerance_;
    std::vector<term> terms_;
    std::shared_ptr<const expansion<Real>> first_;
    recent_values<choice, std::shared_ptr<const expansion<Real>>> recent_;
};

} // namespace cia_odeint::detail

#endif
