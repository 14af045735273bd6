#ifndef CIA_ODEINT_EXPRESSION_DETAIL_TANGENTS_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_TANGENTS_HPP

#include <cia_odeint/expression/detail/graph.hpp>

#include <unordered_map>
#include <vector>

// Differentiation in forward mode. An operation e = f(a, b) gets the tangent de = f_a da + f_b db,
// as further nodes of the same graph. So the derivative is exact but for rounding, shares its parts
// with the value, and adds a few operations for each that the value has.
namespace cia_odeint::detail {

/// The tangent of e, from those of its first two operands, or of the two that `select` picks from.
inline expression tangent_rule(graph& g, expression e, expression da, expression db) {
    using op = operation;
    const graph::node n = g[e];
    const expression a = n.operands[0];
    const expression b = n.operands[1];
    const expression one = g.constant(1);
    const expression zero = g.constant(0);
    const auto scaled = [&](expression tangent, expression slope) {
        return g.make(op::scale, tangent, slope);
    };
    switch (n.op) {
    case op::negate:
        return g.negated(da);
    case op::sin:
        return g.times(da, g.make(op::cos, a));
    case op::cos:
        return g.negated(g.times(da, g.make(op::sin, a)));
    case op::tanh:
        return g.times(da, g.minus(one, g.times(e, e)));
    case op::exp:
        return scaled(da, e);
    case op::expm1:
        return scaled(da, g.make(op::exp, a));
    case op::log:
        return scaled(da, g.over(one, a));
    case op::sqrt:
        return scaled(da, g.over(g.constant(0.5), e));
    case op::abs:
        return g.times(da, g.minus(g.make(op::less, zero, a), g.make(op::less, a, zero)));
    case op::exprel:
        return scaled(da, g.make(op::exprel_slope, a));
    case op::finite:
        return g.make(op::finite, da);
    case op::add:
        return g.plus(da, db);
    case op::subtract:
        return g.minus(da, db);
    case op::multiply:
        return g.plus(g.times(da, b), g.times(a, db));
    case op::divide: // Where b has overflowed, as in a saturated sigmoid, the quotient is flat.
        return g.is_constant(b) ? g.over(da, b)
                                : g.minus(scaled(da, g.over(one, b)), scaled(g.over(e, b), db));
    case op::power:
        return g.plus(scaled(da, scaled(b, g.make(op::power, a, g.minus(b, one)))),
                      scaled(db, scaled(e, g.make(op::log, a))));
    case op::wrap:
        return g.plus(da, scaled(db, g.over(g.minus(e, a), b)));
    case op::min:
        return g.make(op::select, g.make(op::less, b, a), db, da);
    case op::max:
        return g.make(op::select, g.make(op::less, a, b), db, da);
    case op::select:
        return g.make(op::select, a, da, db);
    default: // Comparisons are flat, and the others never stand in what is differentiated.
        return zero;
    }
}

/// The derivatives of the roots in one direction, which the leaves that are tangents give. So they
/// are what dual numbers would carry. Pivots are held fixed, and as a rule parameters too.
inline std::vector<expression> tangents_of(graph& g, std::vector<expression> roots,
                                           bool varies_parameters = false) {
    std::unordered_map<expression, expression> tangent;
    const expression zero = g.constant(0);
    for (const expression e : g.needed_by(roots)) {
        const graph::node n = g[e];
        if (n.op == operation::leaf) {
            const leaf::kind_type kind = n.source.kind;
            const bool is_fixed =
                kind == leaf::pivot || (!varies_parameters && kind <= leaf::sender &&
                                        g.inputs[n.source.index].values() != nullptr);
            tangent[e] = is_fixed ? zero : g.of({kind, n.source.index, true});
        } else if (n.op == operation::constant) {
            tangent[e] = zero;
        } else {
            const std::size_t first = n.op == operation::select ? 1 : 0;
            const expression da = tangent.at(n.operands[first]);
            const expression db = tangent.at(n.operands[first + 1]);
            tangent[e] = da == zero && db == zero ? zero : tangent_rule(g, e, da, db);
        }
    }
    for (expression& root : roots)
        root = tangent.at(root);
    return roots;
}

} // namespace cia_odeint::detail

#endif
