#ifndef CIA_ODEINT_EXPRESSION_DETAIL_LINEAR_FORMS_HPP
#define CIA_ODEINT_EXPRESSION_DETAIL_LINEAR_FORMS_HPP

#include <cia_odeint/expression/detail/graph.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <unordered_map>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// sum_k coefficient_k atom_k, where an atom is no sum or multiple itself. A constant is a multiple
/// of the atom 1.
using linear_form = std::vector<std::pair<expression, double>>;

/// The linear form of each part of an expression. It shows how the part depends on each end.
class linear_forms {
public:
    linear_forms(graph& g, expression root) : g_(g), root_(root), parts_(g.needed_by({root})) {
        for (const expression e : parts_) {
            linear_form form = find(e);
            forms_[e] = form.size() > longest ? linear_form{{e, 1}} : std::move(form);
        }
    }

    const linear_form& operator[](expression e) const { return forms_.at(e); }

    /// Whether it is a sum of parts that each depend on one end alone.
    bool is_additive(expression e) const {
        const linear_form& form = forms_.at(e);
        return std::none_of(form.begin(), form.end(),
                            [&](const auto& one) { return g_.is_mixed(one.first); });
    }

    /// Whether the root has the period 2 pi in an input of either end.
    bool is_periodic_in(std::size_t input) const {
        return all_uses([&](operation user, const linear_form& form) {
            const auto [sender, own] = coefficients(form, input);
            const bool is_wave = user == operation::sin || user == operation::cos;
            return is_wave ? sender == std::round(sender) && own == std::round(own)
                           : sender == 0 && own == 0;
        });
    }

    /// Whether the root depends on an input of the sender and one of the receiver only through
    /// their difference.
    bool is_difference_in(std::size_t senders, std::size_t receivers) const {
        return all_uses([&](operation /*user*/, const linear_form& form) {
            return coefficients(form, senders).first == -coefficients(form, receivers).second;
        });
    }

private:
    static constexpr std::size_t longest = 16;

    linear_form find(expression e) const {
        const graph::node n = g_[e];
        const auto [a, b, unused] = n.operands;
        switch (n.op) {
        case operation::constant:
            return {{g_.constant(1), n.value}};
        case operation::negate:
            return sum({}, forms_.at(a), -1);
        case operation::add:
            return sum(forms_.at(a), forms_.at(b), 1);
        case operation::subtract:
            return sum(forms_.at(a), forms_.at(b), -1);
        case operation::multiply:
            if (g_[a].depends == 0 || g_[b].depends == 0)
                return g_[a].depends == 0 ? multiple(e, b, a) : multiple(e, a, b);
            break;
        case operation::divide:
            if (g_[b].depends == 0)
                return multiple(e, a, g_.over(g_.constant(1), b));
            break;
        default:
            break;
        }
        return {{e, 1}};
    }

    static linear_form sum(linear_form form, const linear_form& other, double factor) {
        for (const auto& one : other) {
            const auto found = std::find_if(form.begin(), form.end(), [&](const auto& known) {
                return known.first == one.first;
            });
            (found != form.end() ? *found : form.emplace_back(one.first, 0)).second +=
                factor * one.second;
        }
        return form;
    }

    /// A factor that depends on the time goes into the atoms, where that parts the two ends.
    linear_form multiple(expression product, expression of, expression factor) const {
        if (g_.is_constant(factor))
            return sum({}, forms_.at(of), g_[factor].value);
        if (!g_.is_mixed(of))
            return {{product, 1}};
        linear_form form = forms_.at(of);
        for (auto& one : form)
            one.first = g_.times(one.first, factor);
        return form;
    }

    std::pair<double, double> coefficients(const linear_form& form, std::size_t input) const {
        std::pair<double, double> found{0, 0};
        for (const auto& [atom, coefficient] : form)
            if (const graph::node n = g_[atom]; n.op == operation::leaf && n.source.index == input)
                (n.source.kind == leaf::sender ? found.first : found.second) += coefficient;
        return found;
    }

    /// Tests the root's form, and that of each operand of an atom.
    template <class Test>
    bool all_uses(Test test) const {
        return test(operation::leaf, forms_.at(root_)) &&
               std::all_of(parts_.begin(), parts_.end(), [&](expression e) {
                   const graph::node n = g_[e];
                   const linear_form& form = forms_.at(e);
                   const bool is_atom = form.size() == 1 && form[0].first == e;
                   const bool is_timed =
                       (n.op == operation::multiply || n.op == operation::divide) &&
                       !g_.is_constant(n.operands[0]) && !g_.is_constant(n.operands[1]);
                   for (std::size_t k = 0; (is_atom || is_timed) && k < arity(n.op); ++k)
                       if (!test(n.op, forms_.at(n.operands[k])))
                           return false;
                   return true;
               });
    }

    graph& g_;
    expression root_;
    std::vector<expression> parts_;
    std::unordered_map<expression, linear_form> forms_;
};

} // namespace cia_odeint::detail

#endif
