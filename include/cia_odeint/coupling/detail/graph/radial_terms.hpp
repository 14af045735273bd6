#ifndef CIA_ODEINT_COUPLING_DETAIL_GRAPH_RADIAL_TERMS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_GRAPH_RADIAL_TERMS_HPP

#include <cia_odeint/expression/detail/linear_forms.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Writes an expression as a sum of terms phi(|s_l - s_m|^2) h. The position s is the longest list
/// of up to three inputs whose squared differences it adds up, or one whose difference is under
/// abs.
class radial_terms {
public:
    struct axis {
        std::size_t input;
        double period; ///< Of the wrap round its difference, or 0.

        bool operator<(const axis& other) const {
            return std::tie(input, period) < std::tie(other.input, other.period);
        }
    };
    /// The h of each kernel. A kernel is an expression of `square()`, or 1.
    using sum = std::map<expression, expression>;

    radial_terms(graph& g, expression root) : g_(g), forms_(g, root), one_(g.constant(1)) {
        const std::vector<expression> parts = g.needed_by({root});
        for (const expression e : parts)
            find_axes(e);
        if (axes.empty())
            return;
        for (const expression e : parts) {
            find_kernel(e);
            sum found = expand(e);
            sums_[e] = found.size() <= most_terms ? std::move(found) : sum{{one_, e}};
        }
        terms = merged(sums_.at(root));
    }

    std::vector<axis> axes; ///< Empty if it has no distance.
    sum terms;

    /// It stands for the squared distance.
    expression square() const { return g_.of({leaf::feature, 0}); }

    /// A kernel as an expression of the two ends.
    expression of_ends(expression kernel) const {
        expression total = g_.constant(0);
        for (const axis& one : axes) {
            expression gap =
                g_.minus(g_.of({leaf::sender, one.input}), g_.of({leaf::own, one.input}));
            gap = one.period > 0 ? g_.make(operation::wrap, gap, g_.constant(one.period)) : gap;
            total = g_.plus(total, g_.times(gap, gap));
        }
        return g_.rewritten({kernel},
                            [&](expression e) { return e == square() ? total : graph::none; })[0];
    }

    /// h for a sender that is moved to its nearest image. Empty if h would notice the move.
    std::optional<expression> unwrapped(expression h) const {
        std::map<expression, expression> gaps;
        const expression blind = g_.rewritten({h}, [&](expression e) {
            const graph::node n = g_[e];
            const std::optional<scaled_gap> gap =
                n.op == operation::wrap && kernels_.count(e) > 0 ? gap_of(e) : std::nullopt;
            if (!gap || !is_axis(gap->along))
                return graph::none;
            gaps[e] = n.operands[0];
            return g_.of({leaf::feature, e});
        })[0];
        for (const expression e : g_.needed_by({blind}))
            for (const axis& one : axes)
                if (const graph::node n = g_[e]; one.period > 0 && n.op == operation::leaf &&
                                                 n.source.kind <= leaf::sender &&
                                                 n.source.index == one.input)
                    return std::nullopt;
        return g_.rewritten(
            {h}, [&](expression e) { return gaps.count(e) > 0 ? gaps.at(e) : graph::none; })[0];
    }

private:
    static constexpr std::size_t most_terms = 6;

    struct scaled_gap {
        axis along;
        double factor;
    };

    std::optional<scaled_gap> gap_of(expression e) const {
        const linear_form& form = forms_[e];
        const graph::node first = g_[form[0].first];
        if (form.size() == 1 && first.op == operation::wrap && g_.is_constant(first.operands[1])) {
            const std::optional<scaled_gap> inner = gap_of(first.operands[0]);
            const double period = std::abs(g_[first.operands[1]].value);
            if (inner && inner->along.period == 0 && std::abs(inner->factor) == 1 && period > 0 &&
                std::isfinite(period))
                return scaled_gap{{inner->along.input, period}, inner->factor * form[0].second};
        }
        const graph::node second = g_[form.back().first];
        if (form.size() != 2 || first.op != operation::leaf || second.op != operation::leaf ||
            first.source.index != second.source.index || !g_.is_mixed(e) ||
            form[0].second != -form[1].second)
            return std::nullopt;
        return scaled_gap{{first.source.index, 0},
                          form[first.source.kind == leaf::sender ? 0 : 1].second};
    }

    /// The multiples of squared differences in e. Its other atoms go to `rest`.
    std::map<axis, double> squares_in(expression e, linear_form& rest) const {
        std::map<axis, double> squares;
        for (const auto& [atom, coefficient] : forms_[e]) {
            const graph::node n = g_[atom];
            const bool is_product = n.op == operation::multiply && kernels_.count(atom) > 0;
            const auto left = is_product ? gap_of(n.operands[0]) : std::nullopt;
            const auto right = left ? gap_of(n.operands[1]) : std::nullopt;
            if (left && right && !(left->along < right->along) && !(right->along < left->along))
                squares[left->along] += coefficient * left->factor * right->factor;
            else
                rest.emplace_back(atom, coefficient);
        }
        return squares;
    }

    static bool are_equal(const std::map<axis, double>& squares) {
        return std::all_of(squares.begin(), squares.end(),
                           [&](const auto& one) { return one.second == squares.begin()->second; });
    }

    void find_axes(expression e) {
        kernels_[e] = graph::none;
        linear_form rest;
        const std::map<axis, double> squares = squares_in(e, rest);
        if (squares.size() > axes.size() && squares.size() <= 3 && are_equal(squares)) {
            axes.clear();
            for (const auto& one : squares)
                axes.push_back(one.first);
        }
        if (axes.empty() && g_[e].op == operation::abs)
            if (const std::optional<scaled_gap> gap = gap_of(g_[e].operands[0]))
                axes.push_back(gap->along);
    }

    bool is_axis(const axis& one) const {
        return std::binary_search(axes.begin(), axes.end(), one);
    }

    expression kernel_of(expression e) const {
        const auto found = kernels_.find(e);
        return g_.is_constant(e) ? e : found != kernels_.end() ? found->second : graph::none;
    }

    void find_kernel(expression e) {
        const graph::node n = g_[e];
        const auto [a, b, c] = n.operands;
        if (arity(n.op) == 0)
            return;
        if (std::max({kernel_of(a), kernel_of(b), kernel_of(c)}) != graph::none) {
            kernels_[e] = g_.make(n.op, kernel_of(a), kernel_of(b), kernel_of(c));
            return;
        }
        if (const auto gap = n.op == operation::abs && axes.size() == 1 ? gap_of(a) : std::nullopt;
            gap && is_axis(gap->along)) {
            kernels_[e] =
                g_.times(g_.constant(std::abs(gap->factor)), g_.make(operation::sqrt, square()));
            return;
        }
        linear_form rest;
        const std::map<axis, double> squares = squares_in(e, rest);
        if (squares.size() != axes.size() || !are_equal(squares) ||
            !std::all_of(squares.begin(), squares.end(),
                         [&](const auto& one) { return is_axis(one.first); }) ||
            !std::all_of(rest.begin(), rest.end(),
                         [&](const auto& one) { return kernel_of(one.first) != graph::none; }))
            return;
        expression total = g_.times(g_.constant(squares.begin()->second), square());
        for (const auto& [atom, coefficient] : rest)
            total = g_.plus(total, g_.times(g_.constant(coefficient), kernel_of(atom)));
        kernels_[e] = total;
    }

    void add(sum& total, expression kernel, expression h) const {
        if (g_.is_constant(kernel))
            h = g_.times(std::exchange(kernel, one_), h);
        if (const auto [found, is_new] = total.try_emplace(kernel, h); !is_new)
            found->second = g_.plus(found->second, h);
        if (g_.is(total.at(kernel), 0))
            total.erase(kernel);
    }

    bool is_plain(const sum& one) const {
        return one.empty() || (one.size() == 1 && one.count(one_) > 0);
    }

    sum expand(expression e) const {
        const graph::node n = g_[e];
        const auto [a, b, c] = n.operands;
        if (!g_.is_constant(e) && kernel_of(e) != graph::none)
            return {{kernel_of(e), one_}};
        if (arity(n.op) == 0 ||
            (is_plain(sums_.at(a)) && is_plain(sums_.at(b)) && is_plain(sums_.at(c))))
            return {{one_, e}};
        const sum& left = sums_.at(a);
        const sum& right = sums_.at(b);
        sum total;
        if (n.op == operation::add || n.op == operation::subtract || n.op == operation::negate) {
            total = n.op == operation::negate ? sum() : left;
            for (const auto& [kernel, h] : right)
                add(total, kernel, n.op == operation::add ? h : g_.negated(h));
        } else if (n.op == operation::multiply ||
                   (n.op == operation::divide && right.size() == 1)) {
            for (const auto& [kernel, h] : left)
                for (const auto& [other, by] : right)
                    add(total, g_.make(n.op, kernel, other), g_.make(n.op, h, by));
        } else if (n.op == operation::select && kernel_of(a) != graph::none) {
            const expression zero = g_.constant(0);
            for (const auto& [kernel, h] : right)
                add(total, g_.make(n.op, kernel_of(a), kernel, zero), h);
            for (const auto& [kernel, h] : sums_.at(c))
                add(total, g_.make(n.op, kernel_of(a), zero, kernel), h);
        } else {
            return {{one_, e}};
        }
        return total;
    }

    /// Kernels of one h become one.
    sum merged(const sum& all) const {
        std::map<expression, expression> by_factor;
        sum total;
        for (const auto& [kernel, h] : all) {
            const bool is_negated = g_[h].op == operation::negate;
            const auto [found, is_new] =
                by_factor.try_emplace(is_negated ? g_.negated(h) : h, g_.constant(0));
            found->second =
                g_.make(is_negated ? operation::subtract : operation::add, found->second, kernel);
        }
        for (const auto& [h, kernel] : by_factor) {
            const bool is_negated = g_[kernel].op == operation::negate;
            add(total, is_negated ? g_.negated(kernel) : kernel, is_negated ? g_.negated(h) : h);
        }
        return total;
    }

    graph& g_;
    linear_forms forms_;
    expression one_;
    std::unordered_map<expression, expression>
        kernels_; // Of each part of the root; `none` if it is no kernel.
    std::unordered_map<expression, sum> sums_;
};

} // namespace cia_odeint::detail

#endif
