#ifndef CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_SMOOTH_FACTOR_HPP
#define CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_SMOOTH_FACTOR_HPP

#include <cia_odeint/coupling/detail/graph/scalar_function.hpp>
#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/expression/detail/linear_forms.hpp>
#include <cia_odeint/expression/detail/tangents.hpp>
#include <cia_odeint/expression/detail/term_sizes.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The function h of a term z h, which is to be fitted. It has one or two axes. Each is a quantity
/// of the sender and one of the receiver, which need not be the same, or of just one end.
class smooth_factor {
public:
    static constexpr std::size_t most_axes = 2;
    static constexpr std::size_t unread = no_index;

    /// A value for each axis: the sender's, and then the receiver's.
    using point = std::array<std::array<double, most_axes>, 2>;

    struct axis_inputs {
        std::array<std::size_t, 2>
            rows; ///< Among the coupling's inputs, for each end; or `unread`.
        bool is_periodic;
        std::array<bool, 2> is_state = {}; ///< Or else a parameter.
    };

    /// `written` is h as the user wrote it, with its zeros.
    smooth_factor(graph& g, expression h, expression written, const input_rows& inputs)
        : h_(g, h, inputs), inputs_(inputs.list.size()) {
        const linear_forms forms(g, h);
        find_axes(g, h, forms, inputs);
        for (axis_inputs& one : axes)
            for (std::size_t end = 0; end < 2; ++end)
                one.is_state[end] =
                    one.rows[end] != unread && inputs.list[one.rows[end]].values() == nullptr;
        if (h == written && axes.size() <= most_axes)
            rounding_.emplace(g, term_sizes(g, {h})[0], inputs);
        if (axes.size() == 1 && reads_both(axes[0])) {
            const auto [sender, receiver] = axes[0].rows;
            const node_input& first = inputs.list[sender];
            const node_input& second = inputs.list[receiver];
            const bool are_alike =
                first.values() == second.values() && first.component() == second.component();
            is_difference =
                (are_alike || axes[0].is_periodic) &&
                forms.is_difference_in(inputs.indices[sender], inputs.indices[receiver]);
        }
        for (const expression e : g.needed_by({written})) {
            const graph::node n = g[e];
            const bool is_singular_at_0 =
                n.op == operation::log || n.op == operation::sqrt || n.op == operation::power;
            if (n.op == operation::divide || (is_singular_at_0 && g.is_mixed(e)))
                if (const expression part = n.operands[is_singular_at_0 ? 0 : 1];
                    !g.is_constant(part))
                    divisors.emplace_back(g, part, inputs);
            if ((n.op >= operation::sin && n.op <= operation::expm1) || n.op == operation::exprel)
                arguments.emplace_back(g, n.operands[0], inputs);
        }
    }

    // The parts of h that can make a spike: where a divisor is small, or an argument runs fast.
    std::vector<scalar_function> divisors;  ///< Also what is under a root or a logarithm.
    std::vector<scalar_function> arguments; ///< Of its exponentials and sines.

    std::vector<axis_inputs> axes; ///< More than `most_axes` if it cannot be fitted.
    bool is_difference = false;    ///< Whether it reads only the difference along its one axis.

    /// Looks for a zero that h's form does not show, as in 1 / (1 + e^-d) - 1 / 2: where the ends
    /// are equal, or one of them is 0. It divides h by that, and returns the divisor, or 1. For
    /// phases it is sin(d / 2), which doubles h's period.
    expression take_hidden_zero(graph& g, expression h, const input_rows& inputs) {
        if (axes.size() != 1 || !reads_both(axes[0]) || (axes[0].is_periodic && !is_difference))
            return g.constant(1);
        const std::array ends{g.of({leaf::sender, inputs.indices[axes[0].rows[0]]}),
                              g.of({leaf::own, inputs.indices[axes[0].rows[1]]})};
        for (const line zero : {line{0, 1}, line{0, 0}, line{1, 0}}) {
            if ((axes[0].is_periodic && zero.slope == 0) || !vanishes_on(zero))
                continue;
            const leaf::kind_type end = g[ends[zero.end]].source.kind;
            const expression slope = g.rewritten(tangents_of(g, {h}, true), [&](expression e) {
                const graph::node n = g[e];
                return n.op == operation::leaf && n.source.is_tangent
                           ? g.constant(n.source.kind == end ? 1 : 0)
                           : graph::none;
            })[0];
            hidden_.emplace(hidden_zero{zero, {g, slope, inputs}});
            rounding_.emplace(g, term_sizes(g, {h})[0], inputs);
            is_difference = is_difference && zero.slope != 0;
            const expression distance =
                zero.slope != 0 ? g.minus(ends[0], ends[1]) : ends[zero.end];
            return axes[0].is_periodic ? g.make(operation::sin, g.times(g.constant(0.5), distance))
                                       : distance;
        }
        return g.constant(1);
    }

    /// Of a difference of phases.
    double period() const { return hidden_ ? 2 * two_pi : two_pi; }

    double operator()(const point& at) const {
        if (!hidden_)
            return call(h_, at);
        if (!axes[0].is_periodic)
            return over_zero(at);
        const double turns = std::round((at[0][0] - at[1][0]) / two_pi);
        const double d = at[0][0] - at[1][0] - two_pi * turns;
        return (std::fmod(turns, 2) == 0 ? 1 : -1) * over_zero({{{d, 0}, {0, 0}}}) *
               (d == 0 ? 2 : d / std::sin(d / 2));
    }

    /// What the rounding of a value is relative to; 0 where that is only the value itself.
    double rounding(const point& at) const {
        const double size =
            rounding_ ? call(*rounding_, at) / (hidden_ ? std::abs(distance_to_zero(at)) : 1) : 0;
        return std::isfinite(size) ? size : 0;
    }

    /// One of its parts.
    double call(const scalar_function& f, const point& at) const {
        thread_local std::vector<double> values;
        at_least(values, 2 * inputs_);
        for (std::size_t a = 0; a < axes.size(); ++a)
            for (std::size_t end = 0; end < 2; ++end)
                if (axes[a].rows[end] != unread)
                    values[end * inputs_ + axes[a].rows[end]] = at[end][a];
        return f(values.data(), values.data() + inputs_);
    }

private:
    /// Where one end's value is `slope` times the other's.
    struct line {
        std::size_t end;
        double slope;
    };

    struct hidden_zero {
        line where;
        scalar_function slope; ///< Of h, in that end's value.
    };

    static bool reads_both(const axis_inputs& one) {
        return one.rows[0] != unread && one.rows[1] != unread;
    }

    /// An input that both ends give shares an axis. The others pair up by their kind.
    void find_axes(const graph& g, expression h, const linear_forms& forms,
                   const input_rows& inputs) {
        std::vector<axis_inputs> by_input(inputs.list.size(), {{unread, unread}, false});
        for (const expression e : g.needed_by({h}))
            if (const graph::node n = g[e]; n.op == operation::leaf) {
                const std::size_t row = inputs.row_of(n.source);
                by_input[row].rows[n.source.kind == leaf::sender ? 0 : 1] = row;
                by_input[row].is_periodic = forms.is_periodic_in(n.source.index);
            }
        for (const axis_inputs& one : by_input) {
            const std::size_t end = one.rows[0] != unread ? 0 : 1;
            const auto mate = std::find_if(axes.begin(), axes.end(), [&](const axis_inputs& other) {
                return !reads_both(one) && other.rows[end] == unread &&
                       other.is_periodic == one.is_periodic;
            });
            if (one.rows[end] != unread && mate != axes.end())
                mate->rows[end] = one.rows[end];
            else if (one.rows[end] != unread)
                axes.push_back(one);
        }
    }

    /// It is tried on many scales, since the units are not known.
    bool vanishes_on(line zero) const {
        std::size_t zeros = 0;
        for (const double other : {1.3e-9, -2.9e-6, 0.0017, -0.37, 0.83, 2.3, -47.0, 7.1e3}) {
            point at{};
            at[1 - zero.end][0] = other;
            at[zero.end][0] = zero.slope * other;
            const double value = call(h_, at);
            if (value != 0 && std::isfinite(value))
                return false;
            zeros += value == 0 ? 1 : 0;
        }
        return zeros > 2;
    }

    double distance_to_zero(const point& at) const {
        return at[hidden_->where.end][0] - hidden_->where.slope * at[1 - hidden_->where.end][0];
    }

    /// Close to the zero, h has lost its digits. But h over the distance is the mean of h's slope
    /// on the way there, which Gauss's rule finds. That is taken if it agrees with what digits are
    /// left.
    double over_zero(point at) const {
        constexpr std::array<std::pair<double, double>, 4> rule{
            {{0.06943184420297371, 0.17392742256872692},
             {0.33000947820757187, 0.32607257743127307},
             {0.6699905217924281, 0.32607257743127307},
             {0.9305681557970262, 0.17392742256872692}}};
        const double value = call(h_, at);
        const double size = call(*rounding_, at);
        const double distance = distance_to_zero(at);
        double& moving = at[hidden_->where.end][0];
        const double root = hidden_->where.slope * at[1 - hidden_->where.end][0];
        if (8 * std::abs(value) > size && distance != 0)
            return value / distance;
        double mean = 0;
        for (const auto& [place, weight] : rule) {
            moving = root + place * distance;
            mean += weight * call(hidden_->slope, at);
        }
        const double noise = 8 * std::numeric_limits<double>::epsilon() * size;
        return std::abs(mean * distance - value) <= noise ? mean : value / distance;
    }

    scalar_function h_;
    std::size_t inputs_;
    std::optional<scalar_function> rounding_; // Of h before any division by its hidden zero.
    std::optional<hidden_zero> hidden_;
};

} // namespace cia_odeint::detail

#endif
