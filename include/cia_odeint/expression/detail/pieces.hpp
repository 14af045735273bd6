#ifndef CIA_ODEINT_EXPRESSION_DETAIL_PIECES_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_PIECES_HPP

#include <cia_odeint/expression/detail/separation.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The summands of a root that does not split. A factor of one end goes into each.
inline std::vector<expression> pieces_of(graph& g, expression root) {
    constexpr std::size_t most_pieces = 8;
    const separation splits(g, root, false);
    std::vector<expression> pieces;
    std::vector<std::pair<expression, expression>> open{{g.constant(1), root}};
    while (!open.empty()) {
        const auto [factor, e] = open.back();
        open.pop_back();
        const graph::node n = g[e];
        const auto [a, b, unused] = n.operands;
        const bool is_open = !splits.splits(e) && pieces.size() + open.size() < most_pieces;
        if (is_open && (n.op == operation::add || n.op == operation::subtract))
            open.insert(open.end(),
                        {{factor, a}, {n.op == operation::add ? factor : g.negated(factor), b}});
        else if (is_open && n.op == operation::negate)
            open.emplace_back(g.negated(factor), a);
        else if (is_open && n.op == operation::multiply && !(g.is_mixed(a) && g.is_mixed(b)))
            open.emplace_back(g.times(factor, g.is_mixed(a) ? b : a), g.is_mixed(a) ? a : b);
        else if (is_open && n.op == operation::divide && !g.is_mixed(b))
            open.emplace_back(g.over(factor, b), a);
        else
            pieces.push_back(g.times(factor, e));
    }
    return pieces;
}

/// Those of a product. A divisor becomes its reciprocal.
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
