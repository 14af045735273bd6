#ifndef CIA_ODEINT_EXPRESSION_DETAIL_TERM_SIZES_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_TERM_SIZES_HPP

#include <cia_odeint/expression/detail/graph.hpp>
#include <cia_odeint/expression/detail/tangents.hpp>

#include <unordered_map>
#include <vector>

namespace cia_odeint::detail {

/// What the rounding of each expression of two ends, as it is written, is relative to.
///
/// Each operation rounds its own result, and passes on the rounding of its operands times its
/// slope. Inputs are exact. A sine or cosine of both ends counts as 1, as its products do.
inline std::vector<expression> term_sizes(graph& g, std::vector<expression> roots) {
    struct sizes {
        expression value;
        expression rounding;
        bool has_wave;
    };
    std::unordered_map<expression, sizes> of;
    const expression one = g.constant(1);
    const expression zero = g.constant(0);
    for (const expression e : g.needed_by(roots)) {
        const graph::node n = g[e];
        const expression value = g.make(operation::abs, e);
        if (!g.is_mixed(e)) {
            of[e] = {value, arity(n.op) == 0 ? zero : value, false};
            continue;
        }
        const sizes a = of.at(n.operands[0]);
        const sizes b = of.at(n.operands[1]);
        const bool has_wave = a.has_wave || b.has_wave;
        const auto made = [&](expression with_waves, expression passed_on) {
            const expression own = has_wave ? with_waves : value;
            return sizes{own, g.plus(own, passed_on), has_wave};
        };
        const auto passed = [&](expression rounding, expression da, expression db) {
            return g.make(operation::scale, rounding,
                          g.make(operation::abs, tangent_rule(g, e, da, db)));
        };
        if (n.op == operation::sin || n.op == operation::cos)
            of[e] = {one, g.plus(one, a.rounding), true};
        else if (n.op == operation::negate)
            of[e] = a;
        else if (n.op == operation::add || n.op == operation::subtract)
            of[e] = made(g.plus(a.value, b.value), g.plus(a.rounding, b.rounding));
        else if (n.op == operation::multiply)
            of[e] = made(g.times(a.value, b.value),
                         g.plus(g.times(a.rounding, b.value), g.times(a.value, b.rounding)));
        else if (n.op == operation::expm1) // It was written as exp(a) - 1.
            of[e] = made(value, passed(g.plus(one, a.rounding), one, zero));
        else
            of[e] = made(value, g.plus(passed(a.rounding, one, zero),
                                       arity(n.op) > 1 ? passed(b.rounding, zero, one) : zero));
    }
    for (expression& root : roots)
        root = of.at(root).rounding;
    return roots;
}

} // namespace cia_odeint::detail

#endif
