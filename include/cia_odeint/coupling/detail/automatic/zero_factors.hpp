#ifndef CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_ZERO_FACTORS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_ZERO_FACTORS_HPP

#include <cia_odeint/expression/detail/pieces.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// e = exact * rest, where `exact` splits into products and holds the zeros that e's form shows.
///
/// A fit errs by about as much everywhere, so it cannot follow a function into a zero. But tanh(u)
/// is u times tanh(u) / u, which is smooth and positive. The same goes for e^u - 1, sin(u) and
/// log(1 + u). If only that rest is fitted, the error is a share of the term itself.
class zero_factors {
public:
    zero_factors(graph& g, expression e)
        : exact(g.constant(1)), rest(exact), written(exact), g_(g) {
        std::vector<expression> growths;
        for (const expression factor : factors_of(g, e))
            if (!separate(g, factor))
                add_hard(factor);
            else if (g.is_mixed(factor) && g[factor].op == operation::exp)
                growths.push_back(factor);
            else
                exact = g.times(exact, factor);
        // In e^u / (1 + e^u), the second factor alone would span decades.
        for (const expression factor : growths)
            if (reads_no_more(factor, written))
                add_hard(factor);
            else
                exact = g.times(exact, factor);
    }

    expression exact;
    expression rest;
    expression written; ///< The factors of e that do not split, as they were.

private:
    static constexpr std::size_t highest_rank = 4; // Of a zero, since it multiplies the fit's.

    bool reads_no_more(expression e, expression other) const {
        const std::vector<expression> own = g_.needed_by({e});
        const std::vector<expression> known = g_.needed_by({other});
        return std::all_of(own.begin(), own.end(), [&](expression part) {
            return g_[part].op != operation::leaf ||
                   std::binary_search(known.begin(), known.end(), part);
        });
    }

    /// The u with which a factor vanishes, and the factor over u; or `none` twice.
    std::pair<expression, expression> vanishing_with(expression factor) const {
        const graph::node n = g_[factor];
        const expression a = n.operands[0];
        const expression one = g_.constant(1);
        const auto over = [&](expression u) {
            return g_.make(operation::select, u, g_.over(factor, u), one);
        };
        if (n.op == operation::tanh || n.op == operation::sin)
            return {a, over(a)};
        if (n.op == operation::expm1)
            return {a, g_.make(operation::exprel, a)};
        const auto [first, second, unused] = g_[a].operands;
        // Dividing by what is left of u in 1 + u cancels the rounding of that sum.
        if (n.op == operation::log && g_[a].op == operation::add && (first == one || second == one))
            return {first == one ? second : first, over(g_.minus(a, one))};
        if (n.op == operation::log && g_[a].op == operation::subtract && first == one)
            return {g_.negated(second), over(g_.minus(a, one))};
        return {graph::none, graph::none};
    }

    void add_hard(expression factor) {
        written = g_.times(written, factor);
        if (const auto [u, ratio] = vanishing_with(factor); u != graph::none) {
            const bool splits = separate(g_, u).has_value();
            const std::optional<zero_factors> inner =
                splits ? std::nullopt : std::optional(zero_factors(g_, u));
            const expression zero = splits ? u : inner->exact;
            if (const auto split = separate(g_, zero);
                split && split->sender.size() <= highest_rank && split->degree <= 2 &&
                !g_.is_constant(zero)) {
                exact = g_.times(exact, zero);
                rest = g_.times(rest, splits ? ratio : g_.times(inner->rest, ratio));
                return;
            }
        }
        rest = g_.times(rest, factor);
    }

    graph& g_;
};

} // namespace cia_odeint::detail

#endif
