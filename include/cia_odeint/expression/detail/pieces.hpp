#ifndef CIA_ODEINT_EXPRESSION_DETAIL_PIECES_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_PIECES_HPP

#include <cia_odeint/expression/detail/separation.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A summand `factor` times `e`, as the pair (factor, e).
using scaled_expression = std::pair<expression, expression>;

/// One step of multiplying out: it adds to `open` the one or two summands that add up to `whole`.
/// An operand of a product, or a divisor, moves into the factor if `is_factor` accepts it. Returns
/// false if the outermost operation allows no such step.
template <class IsFactor>
bool multiply_out(graph& g, scaled_expression whole, IsFactor is_factor,
                  std::vector<scaled_expression>& open) {
    const auto [factor, e] = whole;
    const graph::node n = g[e];
    const auto [a, b, unused] = n.operands;
    if (n.op == operation::add || n.op == operation::subtract)
        open.insert(open.end(),
                    {{factor, a}, {n.op == operation::add ? factor : g.negated(factor), b}});
    else if (n.op == operation::negate)
        open.emplace_back(g.negated(factor), a);
    else if (n.op == operation::multiply && is_factor(a))
        open.emplace_back(g.times(factor, a), b);
    else if ((n.op == operation::multiply || n.op == operation::divide) && is_factor(b))
        open.emplace_back(g.make(n.op, factor, b), a);
    else
        return false;
    return true;
}

/// The summands of a root that does not split. A factor of one end goes into each.
inline std::vector<expression> pieces_of(graph& g, expression root) {
    constexpr std::size_t most_pieces = 8;
    const separation splits(g, root, false);
    std::vector<expression> pieces;
    const auto is_of_one_end = [&](expression e) { return !g.is_mixed(e); };
    std::vector<scaled_expression> open{{g.constant(1), root}};
    while (!open.empty()) {
        const auto [factor, e] = open.back();
        open.pop_back();
        if (splits.splits(e) || pieces.size() + open.size() >= most_pieces ||
            !multiply_out(g, {factor, e}, is_of_one_end, open))
            pieces.push_back(g.times(factor, e));
    }
    return pieces;
}

/// The factors of a product, as far as they depend on both ends. A divisor becomes its reciprocal.
inline std::vector<expression> factors_of(graph& g, expression piece) {
    constexpr std::size_t most_factors = 16;
    std::vector<expression> factors{piece};
    for (std::size_t i = 0; i < factors.size() && factors.size() < most_factors;) {
        const graph::node n = g[factors[i]];
        const auto [a, b, unused] = n.operands;
        const bool is_product = n.op == operation::multiply || n.op == operation::negate ||
                                (n.op == operation::divide && !g.is(a, 1));
        if (!is_product || !g.is_mixed(factors[i])) {
            ++i;
            continue;
        }
        factors[i] = a;
        factors.push_back(n.op == operation::multiply ? b
                          : n.op == operation::negate ? g.constant(-1)
                                                      : g.over(g.constant(1), b));
    }
    return factors;
}

} // namespace cia_odeint::detail

#endif
