#ifndef CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_FITTED_EXPANSION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_FITTED_EXPANSION_HPP

#include <cia_odeint/coupling/detail/automatic/box_fit.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// One term z h of a coupling, as it runs on the present states.
template <class Real>
struct fitted_term {
    std::shared_ptr<const expansion<Real>> exact; ///< z
    std::shared_ptr<const box_fit<Real>> fit;     ///< h; null if it is 1.
    std::shared_ptr<const smooth_factor> h;
    bool floats = false;
    bool has_outliers = false;

    friend bool operator==(const fitted_term& a, const fitted_term& b) {
        return a.exact == b.exact && a.fit == b.fit && a.has_outliers == b.has_outliers;
    }

    std::size_t slices() const { return fit ? fit->series->rank() : 1; }

    /// A floating box lies round all states, or else round the pivot of each set of senders.
    double centre(std::size_t end, std::size_t a, const state_range* ranges) const {
        if (!floats)
            return fit->box.centre[end][a];
        const auto [sender, receiver] = h->axes[0].rows;
        return has_outliers ? ranges[sender].pivot
                            : std::min(ranges[sender].low, ranges[receiver].low) / 2 +
                                  std::max(ranges[sender].high, ranges[receiver].high) / 2;
    }
};

/// g = the sum of some terms z h. A term's features are the products of those of z with those of
/// h's series. Its gauges are z's features, since an error e of h costs a row e sum_l |a_ml z|.
template <class Real>
class fitted_expansion final : public basic_expansion<fitted_expansion<Real>, Real> {
    using plain = scalar_rows<Real, false>;

public:
    fitted_expansion(std::vector<fitted_term<Real>> terms, double tolerance)
        : terms_(std::move(terms)), tolerance_(tolerance) {
        for (const fitted_term<Real>& one : terms_) {
            const expansion<Real>& z = *one.exact;
            const expansion<Real>* series = one.fit ? one.fit->series.get() : nullptr;
            rank_ += z.rank() * one.slices();
            gauges_ += z.rank();
            scratch_ = std::max(
                scratch_, z.rank() + 2 * one.slices() + smooth_factor::most_axes + 1 +
                              std::max(z.scratch_rows(), series ? series->scratch_rows() : 0));
            cost_ += z.node_cost() / 2 * to_double(1 + one.slices()) +
                     (series ? series->node_cost() : 0);
            has_floor_ = has_floor_ || (one.fit && one.fit->has_floor);
        }
    }

    /// The highest of its series.
    std::size_t order() const {
        std::size_t highest = 0;
        for (const fitted_term<Real>& one : terms_)
            highest = std::max(highest, one.fit ? one.fit->order : 0);
        return highest;
    }

    std::size_t rank() const override { return rank_; }
    std::size_t scratch_rows() const override { return scratch_; }
    double node_cost() const override { return cost_; }
    std::size_t gauge_count() const override { return gauges_; }
    bool has_error_floor() const override { return has_floor_; }
    double relative_error() const override { return has_floor_ ? 0 : tolerance_ / 2; }

    bool has_slopes() const override {
        return std::all_of(terms_.begin(), terms_.end(), [](const fitted_term<Real>& one) {
            return !one.fit || one.fit->has_slopes;
        });
    }

    /// Only a single product z can neither cancel nor miss a zero.
    bool needs_audit() const override {
        return has_floor_ || gauges_ > 1 || terms_[0].exact->offset_degree() > 0;
    }

    std::optional<outside_domain> outliers(const state_range* ranges) const override {
        for (const fitted_term<Real>& one : terms_)
            if (one.has_outliers) {
                const std::size_t row = std::min(one.h->axes[0].rows[0], one.h->axes[0].rows[1]);
                return outside_domain(row, ranges[row].high,
                                      "widens the states' range beyond any fit");
            }
        return std::nullopt;
    }

    void mark_outliers(const_tile<Real> x, std::size_t count, const state_range* ranges,
                       bool* marks) const override {
        for (const fitted_term<Real>& one : terms_)
            for (std::size_t k = 0; one.has_outliers && k < 2 * one.h->axes.size(); ++k) {
                const std::size_t end = k % 2;
                const std::size_t a = k / 2;
                const std::size_t row = one.h->axes[a].rows[end];
                if (row == smooth_factor::unread || one.h->axes[a].is_periodic)
                    continue;
                const auto centre = static_cast<Real>(one.centre(end, a, ranges));
                for (std::size_t i = 0; i < count; ++i)
                    marks[i] = marks[i] || std::abs(x[row][i] - centre) > one.fit->box.half[end][a];
            }
    }

    template <class Nodes, class Rows>
    void lift_tile(const Nodes& all, Rows features) const {
        for (const fitted_term<Real>& one : terms_) {
            Nodes nodes = all;
            const std::size_t rank = one.exact->rank();
            const Rows z = one.fit ? nodes.scratch.take(rank) : features;
            one.exact->lift(nodes, z);
            if (one.fit) {
                const Rows h = nodes.scratch.take(one.slices());
                one.fit->series->lift(in_box(one, 0, nodes), h);
                for (std::size_t j = 0; j < one.slices(); ++j)
                    for (std::size_t k = 0; k < rank; ++k)
                        for (std::size_t i = 0; i < nodes.count; i += Rows::step)
                            features.store(j * rank + k, i, z.load(k, i) * h.load(j, i));
            }
            features.take(rank * one.slices());
        }
    }

    /// z combines each slice of the sums, and the series combines what that gives.
    template <class Nodes, class Rows>
    void combine_tile(const Nodes& all, Rows /*features*/, Rows sums, Rows out) const {
        for (const fitted_term<Real>& one : terms_) {
            Nodes nodes = all;
            const Rows z = nodes.scratch.take(one.exact->rank());
            const Rows slices = nodes.scratch.take(one.slices());
            const Rows term = one.fit ? nodes.scratch.take(1) : slices;
            one.exact->lift(nodes, z);
            for (std::size_t j = 0; j < one.slices(); ++j)
                one.exact->combine(nodes, z, sums.take(one.exact->rank()), slices.from(j));
            if (one.fit) {
                const Rows h = nodes.scratch.take(one.slices());
                const Nodes receivers = in_box(one, 1, nodes);
                if (!one.fit->series->combines_states())
                    one.fit->series->lift(receivers, h);
                one.fit->series->combine(receivers, h, slices, term);
            }
            for (std::size_t i = 0; i < nodes.count; i += Rows::step)
                out.store(0, i,
                          &one == terms_.data() ? term.load(0, i)
                                                : out.load(0, i) + term.load(0, i));
        }
    }

    void lift_gauges(const tile_states<plain>& nodes, plain /*features*/,
                     plain gauges) const override {
        for (const fitted_term<Real>& one : terms_)
            one.exact->lift(nodes, plain::packed(gauges.values.take(one.exact->rank()), 0));
    }

    /// The errors are taken in units of the largest, or their products might underflow.
    double combine_gauges(const tile_states<plain>& all, plain /*features*/, plain sums,
                          plain out) const override {
        const auto error_of = [](const fitted_term<Real>& one) {
            return one.fit ? one.fit->error : double{std::numeric_limits<Real>::epsilon()};
        };
        double unit = 0;
        for (const fitted_term<Real>& one : terms_)
            unit = std::max(unit, error_of(one));
        fill_rows(out.values, 1, all.count, 0);
        for (const fitted_term<Real>& one : terms_) {
            tile_states<plain> nodes = all;
            const plain z = plain::packed(nodes.scratch.values.take(one.exact->rank()), 0);
            const plain term = plain::packed(nodes.scratch.values.take(1), 0);
            one.exact->lift(nodes, z);
            one.exact->combine(nodes, z, plain::packed(sums.values.take(one.exact->rank()), 0),
                               term);
            const auto share = static_cast<Real>(error_of(one) / unit);
            for (std::size_t i = 0; i < nodes.count; ++i)
                out.values[0][i] += share * std::abs(term.values[0][i]);
        }
        return unit;
    }

private:
    /// The nodes as one end of h, in its box's coordinates.
    template <class Nodes>
    static Nodes in_box(const fitted_term<Real>& one, std::size_t end, Nodes nodes) {
        using rows = typename Nodes::rows;
        const rows places = nodes.scratch.take(one.h->axes.size());
        for (std::size_t a = 0; a < one.h->axes.size(); ++a) {
            const std::size_t row = one.h->axes[a].rows[end];
            const typename rows::vector centre(static_cast<Real>(one.centre(end, a, nodes.ranges)));
            const typename rows::vector scale(static_cast<Real>(1 / one.fit->box.half[end][a]));
            for (std::size_t i = 0; i < nodes.count; i += rows::step)
                places.store(a, i,
                             row == smooth_factor::unread
                                 ? rows::constant(0)
                                 : (nodes.x.load(row, i) - centre) * scale);
        }
        nodes.x = places;
        return nodes;
    }

    std::vector<fitted_term<Real>> terms_;
    double tolerance_;
    std::size_t rank_ = 0;
    std::size_t gauges_ = 0;
    std::size_t scratch_ = 0;
    double cost_ = 0;
    bool has_floor_ = false;
};

} // namespace cia_odeint::detail

#endif
