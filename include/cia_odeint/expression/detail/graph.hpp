#ifndef CIA_ODEINT_EXPRESSION_DETAIL_GRAPH_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_GRAPH_HPP

#include <cia_odeint/detail/plain_vector.hpp>
#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/expression/detail/operation.hpp>
#include <cia_odeint/expression/node_input.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A node of a graph, which is greater than its operands.
using expression = std::uint32_t;

/// A value that comes from outside the graph.
struct leaf {
    enum kind_type : std::uint8_t {
        own,     ///< An input of the receiver, or of a node on its own.
        sender,  ///< An input of the sender.
        pivot,   ///< The pivot of an input.
        feature, ///< One of the receiver's own features.
        sum,
        average ///< Over all nodes.
    };

    kind_type kind = own;
    std::size_t index = 0;
    bool is_tangent = false;
};

/// Expressions that share all that they have in common. Constants are folded, but nothing is
/// reordered, so what remains rounds as it was written.
class graph {
public:
    /// What an expression depends on. With none of these it is the same for all nodes.
    enum : std::uint8_t { on_own = 1, on_sender = 2, on_both = 3, on_sum = 4 };

    struct node {
        operation op = operation::constant;
        std::array<expression, 3> operands{};
        double value = 0;
        leaf source = {};
        std::uint8_t depends = 0;
    };

    /// What the leaves `own`, `sender` and `pivot` index.
    std::vector<node_input> inputs;

    std::size_t size() const { return nodes_.size(); }
    /// A copy, since the graph may grow meanwhile.
    node operator[](expression e) const { return nodes_[e]; }
    bool is_constant(expression e) const { return nodes_[e].op == operation::constant; }
    bool is(expression e, double value) const { return is_constant(e) && nodes_[e].value == value; }
    bool is_mixed(expression e) const { return (nodes_[e].depends & on_both) == on_both; }

    expression constant(double value) { return intern({operation::constant, {}, value}); }

    expression of(leaf source) {
        const bool is_time = source.kind == leaf::own && inputs[source.index].is_time();
        const std::uint8_t depends =
            is_time || source.kind == leaf::pivot || source.kind == leaf::average ? 0
            : source.kind == leaf::sender                                         ? on_sender
            : source.kind == leaf::sum                                            ? on_sum
                                                                                  : on_own;
        return intern({operation::leaf, {}, 0, source, depends});
    }

    /// The time is the same for both ends, and counts as the receiver's.
    expression input(const node_input& wanted, leaf::kind_type end = leaf::own) {
        const auto index = static_cast<std::size_t>(
            std::find(inputs.begin(), inputs.end(), wanted) - inputs.begin());
        if (index == inputs.size())
            inputs.push_back(wanted);
        return of({wanted.is_time() ? leaf::own : end, index});
    }

    expression make(operation op, expression a, expression b = 0, expression c = 0) {
        node made{op, {a, b, c}};
        bool is_known = true;
        for (std::size_t k = 0; k < 3; ++k) {
            made.operands[k] = k < arity(op) ? made.operands[k] : a;
            made.depends |= nodes_[made.operands[k]].depends;
            is_known = is_known && is_constant(made.operands[k]);
        }
        if (is_known)
            return constant(apply(op, nodes_[a].value, nodes_[made.operands[1]].value,
                                  nodes_[made.operands[2]].value));
        if (const expression simpler = simplify(op, a, b, c); simpler != none)
            return simpler;
        if ((op == operation::add || op == operation::multiply) && b < a)
            made.operands = {b, a, b};
        return intern(made);
    }

    expression plus(expression a, expression b) { return make(operation::add, a, b); }
    expression minus(expression a, expression b) { return make(operation::subtract, a, b); }
    expression times(expression a, expression b) { return make(operation::multiply, a, b); }
    expression over(expression a, expression b) { return make(operation::divide, a, b); }
    expression negated(expression a) { return make(operation::negate, a); }

    /// All that the roots need, in ascending order. Nothing here recurses, so depth is no danger.
    std::vector<expression> needed_by(const std::vector<expression>& roots) const {
        std::vector<bool> is_seen(size());
        std::vector<expression> found;
        const auto visit = [&](expression e) {
            if (!is_seen[e])
                found.push_back(e);
            is_seen[e] = true;
        };
        std::for_each(roots.begin(), roots.end(), visit);
        for (std::size_t i = 0; i < found.size(); ++i)
            for (std::size_t k = 0; k < arity(nodes_[found[i]].op); ++k)
                visit(nodes_[found[i]].operands[k]);
        std::sort(found.begin(), found.end());
        return found;
    }

    static constexpr expression none = 0xffffffff;

    /// The roots, with `replace(e)` for each part e where that is not `none`.
    template <class Replace>
    std::vector<expression> rewritten(std::vector<expression> roots, Replace replace) {
        std::unordered_map<expression, expression> result;
        for (const expression e : needed_by(roots)) {
            const node old = nodes_[e];
            const auto operand = [&](std::size_t k) { return result.at(old.operands[k]); };
            const expression given = replace(e);
            result[e] = given != none        ? given
                        : arity(old.op) == 0 ? e
                                             : make(old.op, operand(0), operand(1), operand(2));
        }
        for (expression& root : roots)
            root = result.at(root);
        return roots;
    }

    /// With the inputs of one end replaced by those of another, or by their pivots.
    expression moved(expression root, leaf::kind_type from, leaf::kind_type to) {
        return rewritten({root}, [&](expression e) {
            const node old = nodes_[e];
            return old.op == operation::leaf && old.source.kind == from && old.depends != 0
                       ? of({to, old.source.index})
                       : none;
        })[0];
    }

private:
    using key = std::array<std::uint64_t, 2>;

    struct key_hash {
        std::size_t operator()(const key& k) const {
            return static_cast<std::size_t>(random_bits(mix_bits(k[0]), k[1]));
        }
    };

    expression intern(const node& made) {
        const auto [a, b, c] = made.operands;
        const std::uint64_t rest =
            made.op == operation::constant ? same_bits<std::uint64_t>(made.value)
            : made.op == operation::leaf
                ? made.source.index << 4U | std::size_t{made.source.kind} * 2 |
                      (made.source.is_tangent ? 1U : 0U)
                : std::uint64_t{b} << 32U | c;
        const auto [found, is_new] =
            known_.try_emplace({std::uint64_t{a} << 8U | static_cast<std::uint8_t>(made.op), rest},
                               static_cast<expression>(size()));
        if (is_new)
            nodes_.push_back(made);
        return found->second;
    }

    /// The operand, if `e` is of this operation.
    expression within(expression e, operation op) const {
        return nodes_[e].op == op ? nodes_[e].operands[0] : none;
    }

    /// Signs move outwards, so that equal parts are found.
    expression simplify(operation op, expression a, expression b, expression c) {
        const expression minus_a = within(a, operation::negate);
        const expression minus_b = arity(op) > 1 ? within(b, operation::negate) : none;
        switch (op) {
        case operation::negate:
            return minus_a;
        case operation::sin:
            return minus_a != none ? negated(make(op, minus_a)) : none;
        case operation::cos:
            return minus_a != none ? make(op, minus_a) : none;
        case operation::add:
            return is(a, 0)          ? b
                   : is(b, 0)        ? a
                   : minus_b != none ? minus(a, minus_b)
                   : minus_a != none ? minus(b, minus_a)
                                     : none;
        case operation::subtract:
            if (is(b, 1) && nodes_[a].op == operation::exp)
                return make(operation::expm1, nodes_[a].operands[0]);
            if (is(a, 1) && nodes_[b].op == operation::exp)
                return negated(minus(b, a));
            return is(b, 0) ? a : is(a, 0) ? negated(b) : minus_b != none ? plus(a, minus_b) : none;
        case operation::multiply:
            if (is_constant(b))
                return simplify(op, b, a, c);
            return is(a, 0)          ? a
                   : is(a, 1)        ? b
                   : is(a, -1)       ? negated(b)
                   : minus_a != none ? negated(times(minus_a, b))
                   : minus_b != none ? negated(times(a, minus_b))
                                     : none;
        case operation::divide:
            return has_exact_inverse(b) ? times(a, constant(1 / nodes_[b].value)) : none;
        case operation::power:
            return is_constant(b) ? known_power(a, nodes_[b].value) : none;
        case operation::scale:
            return is(a, 0) ? a : none;
        case operation::select:
            return is_constant(a) && !std::isnan(nodes_[a].value) ? (is(a, 0) ? c : b)
                   : b == c                                       ? b
                                                                  : none;
        default:
            return none;
        }
    }

    bool has_exact_inverse(expression e) const {
        int exponent = 0;
        return is_constant(e) && std::abs(std::frexp(nodes_[e].value, &exponent)) == 0.5 &&
               std::abs(exponent) < 1000;
    }

    /// Small whole powers are products, which can be split.
    expression known_power(expression base, double exponent) {
        if (exponent == 0.5)
            return make(operation::sqrt, base);
        if (!(std::abs(exponent) <= 64) || exponent != std::floor(exponent))
            return none;
        expression product = constant(1);
        for (auto left = static_cast<unsigned>(std::abs(exponent)); left > 0; left /= 2) {
            product = left % 2 == 1 ? times(product, base) : product;
            base = left > 1 ? times(base, base) : base;
        }
        return exponent < 0 ? over(constant(1), product) : product;
    }

    std::vector<node> nodes_;
    std::unordered_map<key, expression, key_hash> known_;
};

} // namespace cia_odeint::detail

#endif
