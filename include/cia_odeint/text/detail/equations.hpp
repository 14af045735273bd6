#ifndef CIA_ODEINT_TEXT_DETAIL_EQUATIONS_HPP
#define CIA_ODEINT_TEXT_DETAIL_EQUATIONS_HPP

#include <cia_odeint/text/detail/expander.hpp>

#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// A model's statements as expressions, with one for each component in the first three lists.
struct model_equations {
    std::vector<expression> derivatives;
    std::vector<expression> noises;
    std::vector<expression> resets; ///< The state after them all.
    std::vector<expression> observables;

    model_equations(const model_syntax& model, expander& in) {
        graph& g = in.g;
        const auto component = [&](const assignment& one) {
            return model.find(one.target.text())->component;
        };
        const auto value = [&](const formula& code) {
            return in.expand(code, expander::role::at_once);
        };
        derivatives = noises = std::vector(model.states.size(), g.constant(0));
        for (std::size_t c = 0; c < model.states.size(); ++c)
            resets.push_back(g.input(c));
        for (const declaration& one : model.declarations) // In order, so that a chain is not deep.
            if (one.kind == declaration::definition && one.arguments.empty())
                in.define(one, {}, one.name);
        for (const assignment& one : model.equations)
            derivatives[component(one)] = in.expand(one.value, expander::role::equation);
        for (const assignment& one : model.noises)
            noises[component(one)] = value(one.value);
        for (const reset_rule& rule : model.resets) {
            const expression condition = value(rule.condition);
            for (const assignment& one : rule.changes)
                resets[component(one)] =
                    g.make(operation::select, condition, value(one.value), resets[component(one)]);
        }
        for (const declaration& one : model.declarations)
            if (one.kind == declaration::observable) {
                observables.push_back(in.expand(one.value, expander::role::observable));
                if (g[observables.back()].depends != 0)
                    one.value.place.fail("what is observed must be one number for all nodes; put "
                                         "average() round what differs");
            }
    }
};

} // namespace cia_odeint::detail

#endif
