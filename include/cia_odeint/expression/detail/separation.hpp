#ifndef CIA_ODEINT_EXPRESSION_DETAIL_SEPARATION_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_SEPARATION_HPP

#include <cia_odeint/detail/dual.hpp>
#include <cia_odeint/expression/detail/linear_forms.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <unordered_map>
#include <utility>
#include <vector>

// Writes an expression of both ends exactly as g = sum_k sender_k(x_l) receiver_k(x_m). It works
// upwards from the leaves, and keeps each part as a polynomial in factors that depend on one end.
// With s of the sender and r of the receiver, the rules are:
// - Sums add their polynomials, and products multiply them out. A divisor must be a single product.
// - sin(s + r) = sin s cos r + cos s sin r, and likewise for the cosine.
// - exp(s + r) = exp(s) exp(r), which also serves for a constant base.
// - s + r = (s - p) + (p + r), where p is s at a pivot. The same goes for an exponent.
//
// Any other function of both ends does not split, nor does a part with more than 96 products. Only
// the rounding changes: it becomes relative to the products, which may be far larger than g. The
// result says when that can happen, by its `degree` and by `may_cancel`. Each product that remains
// after merging is one feature for the network to sum.
namespace cia_odeint::detail {

/// g = sum_k sender[k] receiver[k]
struct separated {
    std::vector<expression> sender;
    std::vector<expression> receiver;
    /// The highest power of an offset from a pivot. An exponential counts as 2.
    std::size_t degree = 0;
    /// Whether all of the sender's factors are sines and cosines from an addition theorem.
    bool is_bounded = false;
    /// Whether it multiplies out two sums. If both nearly vanish, as in (x_l y_m - y_l x_m)^2, its
    /// products are far larger than the rounding of g as it is written.
    bool may_cancel = false;
};

/// Splits each part of one expression, where it can. The sum chooses the pivot when it runs.
/// Without one, states far from 0 would cancel in the expanded form.
class separation {
public:
    /// With `all_pivots`, any function of the sender gets one, and otherwise only a plain input.
    separation(graph& g, expression root, bool all_pivots)
        : g_(g), forms_(g, root), all_pivots_(all_pivots) {
        for (const expression e : g.needed_by({root}))
            if (std::optional<polynomial> found = g.is_mixed(e) ? expand(e) : one_sided(e);
                found && found->size() <= most_products)
                known_.emplace(e, std::move(*found));
    }

    bool splits(expression e) const { return known_.count(e) > 0; }

    /// The products of a part that splits. Those with an equal side are merged.
    separated of(expression e) const {
        std::map<expression, expression> by_sender;
        separated result;
        result.is_bounded = is_wavy(known_.at(e));
        result.may_cancel = multiplies_sums_;
        for (const auto& [sides, one] : known_.at(e)) {
            expression& sum =
                by_sender.try_emplace(product_of(sides.first), g_.constant(0)).first->second;
            sum = g_.plus(sum, g_.times(g_.constant(one.coefficient), product_of(sides.second)));
            result.degree = std::max(result.degree, one.degree);
        }
        for (const auto& [sender, receiver] : by_sender) {
            const auto same = std::find(result.receiver.begin(), result.receiver.end(), receiver);
            if (same == result.receiver.end()) {
                result.sender.push_back(sender);
                result.receiver.push_back(receiver);
            } else {
                expression& merged =
                    result.sender[static_cast<std::size_t>(same - result.receiver.begin())];
                merged = g_.plus(merged, sender);
            }
        }
        return result;
    }

private:
    static constexpr std::size_t most_products = 96;
    static constexpr std::size_t most_factors = 64;
    static constexpr std::size_t most_work = 100000; // Products of two products.

    struct weight {
        double coefficient = 0;
        std::size_t degree = 0;
    };
    using factors = std::vector<expression>; // In ascending order.
    using polynomial = std::map<std::pair<factors, factors>, weight>;
    using turn = complex_number<expression>;

    bool is_senders(expression e) const { return (g_[e].depends & graph::on_sender) != 0; }

    /// Whether all of the sender's factors come from the addition theorem of a sine or cosine.
    bool is_wavy(const polynomial& sum) const {
        return std::all_of(sum.begin(), sum.end(), [&](const auto& one) {
            return std::all_of(one.first.first.begin(), one.first.first.end(),
                               [&](expression factor) { return waves_.count(factor) > 0; });
        });
    }

    expression product_of(const factors& list) const {
        expression product = g_.constant(1);
        for (const expression factor : list)
            product = g_.times(product, factor);
        return product;
    }

    /// Signs and constant factors come off, so that equal features are found.
    polynomial one_sided(expression e, std::size_t degree = 0) const {
        double coefficient = 1;
        for (graph::node n = g_[e];; n = g_[e]) {
            const std::size_t k = arity(n.op) > 0 && g_.is_constant(n.operands[0]) ? 0 : 1;
            if (n.op == operation::constant)
                return n.value == 0 ? polynomial() : polynomial{{{}, {coefficient * n.value, 0}}};
            if (n.op != operation::negate &&
                !(n.op == operation::multiply && g_.is_constant(n.operands[k])))
                break;
            coefficient *= n.op == operation::negate ? -1 : g_[n.operands[k]].value;
            e = n.operands[n.op == operation::negate ? 0 : 1 - k];
        }
        return {
            {is_senders(e) ? std::pair(factors{e}, factors()) : std::pair(factors(), factors{e}),
             {coefficient, degree}}};
    }

    static polynomial sum(polynomial a, const polynomial& b, double sign) {
        for (const auto& [sides, one] : b) {
            weight& total = a[sides];
            total = {total.coefficient + sign * one.coefficient,
                     std::max(total.degree, one.degree)};
            if (total.coefficient == 0)
                a.erase(sides);
        }
        return a;
    }

    std::optional<polynomial> product(const polynomial& a, const polynomial& b) {
        if ((work_ += a.size() * b.size()) > most_work)
            return std::nullopt;
        const auto joined = [](const factors& first, const factors& second) {
            factors both(first.size() + second.size());
            std::merge(first.begin(), first.end(), second.begin(), second.end(), both.begin());
            return both;
        };
        polynomial result;
        for (const auto& [left, x] : a)
            for (const auto& [right, y] : b) {
                if (left.first.size() + left.second.size() + right.first.size() +
                        right.second.size() >
                    most_factors)
                    return std::nullopt;
                result = sum(std::move(result),
                             {{{joined(left.first, right.first), joined(left.second, right.second)},
                               {x.coefficient * y.coefficient, x.degree + y.degree}}},
                             1);
            }
        return result;
    }

    std::optional<polynomial> product(expression sender, expression receiver,
                                      std::size_t degree = 0) {
        return product(one_sided(sender, degree), one_sided(receiver));
    }

    /// The sender's expression at the pivot.
    expression pivot_of(expression e) const {
        const expression at_pivot = g_.moved(e, leaf::sender, leaf::pivot);
        return g_[e].op == operation::leaf ? at_pivot : g_.make(operation::finite, at_pivot);
    }

    /// first + sign second, of which one is the sender's and the other the receiver's.
    polynomial about_pivot(expression first, expression second, double sign) const {
        second = sign < 0 ? g_.negated(second) : second;
        expression sender = is_senders(first) ? first : second;
        expression receiver = is_senders(first) ? second : first;
        const bool is_negated = g_[sender].op == operation::negate;
        if (is_negated) {
            sender = g_.negated(sender);
            receiver = g_.negated(receiver);
        }
        const linear_form& form = forms_[sender];
        const bool is_plain = std::all_of(form.begin(), form.end(), [&](const auto& one) {
            return arity(g_[one.first].op) == 0;
        });
        const expression pivot = all_pivots_ || is_plain ? pivot_of(sender) : g_.constant(0);
        return sum(
            {}, sum(one_sided(g_.minus(sender, pivot), 1), one_sided(g_.plus(receiver, pivot)), 1),
            is_negated ? -1 : 1);
    }

    std::optional<polynomial> expand(expression e) {
        const graph::node n = g_[e];
        const auto [a, b, unused] = n.operands;
        if (n.op == operation::sin || n.op == operation::cos)
            return forms_.is_additive(a) ? wave(n.op, forms_[a]) : std::nullopt;
        if (n.op == operation::exp || n.op == operation::expm1)
            return forms_.is_additive(a) ? exponential(forms_[a], 1, n.op) : std::nullopt;
        if (n.op == operation::power && g_.is_constant(a) && g_[a].value > 0 &&
            forms_.is_additive(b))
            return exponential(forms_[b], std::log(g_[a].value), operation::exp);
        if (!splits(a) || !splits(b))
            return std::nullopt;
        const double sign = n.op == operation::add ? 1 : -1;
        switch (n.op) {
        case operation::negate:
            return sum({}, known_.at(a), -1);
        case operation::add:
        case operation::subtract:
            return g_.is_mixed(a) || g_.is_mixed(b) ? sum(known_.at(a), known_.at(b), sign)
                                                    : about_pivot(a, b, sign);
        case operation::multiply:
            multiplies_sums_ |= is_open_sum(a) && is_open_sum(b);
            return product(known_.at(a), known_.at(b));
        case operation::divide:
            return quotient(known_.at(a), known_.at(b));
        default:
            return std::nullopt;
        }
    }

    bool is_open_sum(expression e) const {
        return known_.at(e).size() > 1 && !is_wavy(known_.at(e));
    }

    std::optional<polynomial> quotient(const polynomial& numerator, const polynomial& denominator) {
        if (denominator.size() != 1)
            return std::nullopt;
        const auto& [sides, one] = *denominator.begin();
        const auto inverse = product(
            g_.over(g_.constant(1), product_of(sides.first)),
            g_.over(g_.constant(1 / one.coefficient), product_of(sides.second)), one.degree);
        return inverse ? product(numerator, *inverse) : std::nullopt;
    }

    turn times(turn a, turn b) const {
        return {g_.minus(g_.times(a.re, b.re), g_.times(a.im, b.im)),
                g_.plus(g_.times(a.re, b.im), g_.times(a.im, b.re))};
    }

    /// exp(i multiple angle), with all the digits of a large angle. Whole multiples are powers, and
    /// any other turns on by what its product has lost.
    turn turn_of(expression angle, double multiple) const {
        constexpr double highest_harmonic = 32;
        const auto by = [&](expression e) {
            return turn{g_.make(operation::cos, e), g_.make(operation::sin, e)};
        };
        const double size = std::abs(multiple);
        const expression factor = g_.constant(size);
        int exponent = 0;
        turn power{g_.constant(1), g_.constant(0)};
        if (size <= highest_harmonic && size == std::round(size) && !g_.is_constant(angle))
            for (int k = static_cast<int>(size); k > 0; --k)
                power = times(power, by(angle));
        else if (g_.is_constant(angle) || std::frexp(size, &exponent) == 0.5)
            power = by(g_.times(factor, angle));
        else
            power = times(by(g_.times(factor, angle)),
                          by(g_.make(operation::product_error, factor, angle)));
        return {power.re, multiple < 0 ? g_.negated(power.im) : power.im};
    }

    std::optional<polynomial> wave(operation op, const linear_form& angle) {
        turn sender{g_.constant(1), g_.constant(0)};
        turn receiver = sender;
        if ((work_ += 64 * angle.size()) > most_work)
            return std::nullopt;
        for (const auto& [atom, coefficient] : angle) {
            turn& side = is_senders(atom) ? sender : receiver;
            side = times(side, turn_of(atom, coefficient));
        }
        for (const expression part : {sender.re, sender.im})
            for (const auto& one : one_sided(part))
                waves_.insert(one.first.first.begin(), one.first.first.end());
        const bool is_sine = op == operation::sin;
        const auto first = product(sender.re, is_sine ? receiver.im : receiver.re);
        const auto second = product(sender.im, is_sine ? receiver.re : receiver.im);
        return first && second ? std::optional(sum(*first, *second, is_sine ? 1 : -1))
                               : std::nullopt;
    }

    /// Each of the sender's atoms is taken from its pivot, and so is the receiver's twin of it.
    /// `op` is exp, or expm1, for which e^(s + r) - 1 = (e^s - 1) e^r + (e^r - 1) keeps the digits.
    std::optional<polynomial> exponential(linear_form exponent, double factor, operation op) {
        expression sender = g_.constant(0);
        expression receiver = sender;
        const auto add = [&](expression& side, double coefficient, expression atom) {
            side = g_.plus(side, g_.times(g_.constant(factor * coefficient), atom));
        };
        for (auto& one : exponent) {
            if (!is_senders(one.first))
                continue;
            const expression pivot = pivot_of(one.first);
            const expression twin = g_.moved(one.first, leaf::sender, leaf::own);
            const auto found =
                std::find(exponent.begin(), exponent.end(), std::pair(twin, -one.second));
            add(sender, one.second, g_.minus(one.first, pivot));
            add(receiver, one.second, found != exponent.end() ? g_.minus(pivot, twin) : pivot);
            one.second = 0;
            if (found != exponent.end())
                found->second = 0;
        }
        for (const auto& [atom, coefficient] : exponent)
            add(receiver, coefficient, atom);
        auto power = product(g_.make(op, sender), g_.make(operation::exp, receiver), 2);
        if (power && op == operation::expm1)
            return sum(*power, one_sided(g_.make(op, receiver)), 1);
        return power;
    }

    graph& g_;
    linear_forms forms_;
    bool all_pivots_;
    std::unordered_map<expression, polynomial> known_;
    std::set<expression> waves_;
    bool multiplies_sums_ = false;
    std::size_t work_ = 0;
};

/// Splits an expression, or returns nothing. Up to degree 1, one pivot serves the whole network,
/// and only plain inputs are taken from it. From degree 2 on, each set of senders has its own
/// pivot, which suits any function of them too.
inline std::optional<separated> separate(graph& g, expression e) {
    const separation plain(g, e, false);
    if (!plain.splits(e))
        return std::nullopt;
    separated found = plain.of(e);
    if (found.degree > 1)
        if (const separation local(g, e, true); local.splits(e))
            return local.of(e);
    return found;
}

} // namespace cia_odeint::detail

#endif
