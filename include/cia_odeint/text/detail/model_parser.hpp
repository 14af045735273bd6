#ifndef CIA_ODEINT_TEXT_DETAIL_MODEL_PARSER_HPP
#define CIA_ODEINT_TEXT_DETAIL_MODEL_PARSER_HPP

#include <cia_odeint/detail/text/nearest_name.hpp>
#include <cia_odeint/text/detail/formula_parser.hpp>

#include <algorithm>
#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Reads a model's statements, and checks that each state has one equation.
class model_parser {
public:
    explicit model_parser(const std::shared_ptr<const source_text>& source) : in_(source) {
        model_.source = source;
    }

    model_syntax read() {
        while (in_.now().kind != token::text_end) {
            if (!in_.now().ends_line())
                statement();
            if (!in_.now().ends_line())
                in_.fail_to_find("the end of the line");
            in_.take();
        }
        require_targets(model_.equations, "equation");
        require_targets(model_.noises, "noise");
        for (const reset_rule& rule : model_.resets)
            require_targets(rule.changes, "new value");
        if (model_.states.empty())
            place_in_text{model_.source}.fail(
                "a model needs a state, as in \"state x = 0\", and its equation");
        for (const std::size_t index : model_.states) {
            const place_in_text& name = model_.declarations[index].name;
            if (std::none_of(
                    model_.equations.begin(), model_.equations.end(),
                    [&](const assignment& one) { return one.target.text() == name.text(); }))
                name.fail("the state ", name.text(), " has no equation; add a line ", name.text(),
                          "' = ...");
        }
        return std::move(model_);
    }

private:
    place_in_text name(const char* wanted) {
        if (in_.now().kind != token::name)
            in_.fail_to_find(wanted);
        return in_.take().place;
    }

    assignment assigned(const char* wanted) {
        place_in_text target = name(wanted);
        in_.expect("=", "and a value after the name");
        return {std::move(target), in_.read()};
    }

    /// A keyword is one only where it cannot be a name, so a parameter may be called `noise`.
    void statement() {
        const place_in_text first = name("a statement");
        const std::string_view word = first.text();
        const bool is_named = in_.now().kind == token::name;
        if (is_named && is_one_of(word, {"param", "state", "phase"})) {
            do
                declare(word == "param"   ? declaration::parameter
                        : word == "state" ? declaration::state
                                          : declaration::phase,
                        assigned("a name"));
            while (in_.accept(","));
        } else if (is_named && word == "noise") {
            do
                model_.noises.push_back(assigned("a state"));
            while (in_.accept(","));
        } else if (is_named && word == "observe") {
            do
                declare(declaration::observable, assigned("a name"));
            while (in_.accept(","));
        } else if (word == "when" && !in_.now().is("=") && !in_.now().is("'")) {
            reset();
        } else if (in_.accept("'")) {
            if (in_.now().is("'"))
                in_.now().place.fail(
                    "equations are of first order; give the velocity a state of its own");
            in_.expect("=", "after the prime");
            model_.equations.push_back({first, in_.read()});
        } else if (is_named) {
            first.fail("there is no statement \"", word, "\"",
                       suggestion(word, {"param", "state", "phase", "noise", "when", "observe"}));
        } else {
            definition(first);
        }
    }

    void reset() {
        reset_rule rule{in_.read(), {}};
        in_.expect(":", "after the condition");
        do
            rule.changes.push_back(assigned("a state"));
        while (in_.accept(","));
        model_.resets.push_back(std::move(rule));
    }

    void definition(const place_in_text& defined) {
        std::vector<std::string_view> arguments;
        if (in_.accept("(")) {
            do {
                const place_in_text argument = name("the name of an argument");
                if (std::count(arguments.begin(), arguments.end(), argument.text()) > 0 ||
                    arguments.size() == model_limits::states)
                    argument.fail("a function has at most ", model_limits::states,
                                  " arguments, and their names must differ");
                arguments.push_back(argument.text());
            } while (in_.accept(","));
            in_.expect(")", "after the arguments");
        }
        in_.expect("=", "for a definition, or \"'\" for an equation such as x' = -x");
        declare(declaration::definition, {defined, in_.read()});
        model_.declarations.back().arguments = std::move(arguments);
    }

    void declare(declaration::kind_type kind, assignment given) {
        const place_in_text& place = given.target;
        const std::string_view word = place.text();
        const bool is_column = kind == declaration::observable;
        const std::vector<std::string>& reserved = reserved_names();
        if (is_column ? word == "t" : std::count(reserved.begin(), reserved.end(), word) > 0)
            place.fail("\"", word, "\" has a meaning already; choose another name");
        if (word == "node" && kind < declaration::definition)
            place.fail("\"node\" is the column of labels in tables; choose another name");
        const auto [known, is_new] =
            (is_column ? observables_ : model_.index).try_emplace(word, model_.declarations.size());
        if (!is_new) {
            const declaration& earlier = model_.declarations[known->second];
            place.fail("\"", word, "\" is declared already, on line ", earlier.name.line(),
                       earlier.is_state() && kind == declaration::definition
                           ? "; an equation needs a prime"
                           : "");
        }
        declaration made{kind, place, std::move(given.value), {}, model_.states.size()};
        if (made.is_state())
            model_.states.push_back(model_.declarations.size());
        model_.declarations.push_back(std::move(made));
        if (model_.declarations.size() > model_limits::names ||
            model_.states.size() > model_limits::states)
            place.fail("a model has at most ", model_limits::states, " states and ",
                       model_limits::names, " names");
    }

    void require_targets(const std::vector<assignment>& all, const char* what) const {
        std::vector<bool> is_given(model_.states.size());
        for (const assignment& one : all) {
            const std::string_view word = one.target.text();
            const declaration* target = model_.find(word);
            if (target == nullptr || !target->is_state())
                one.target.fail("there is no state \"", word, "\"",
                                suggestion(word, model_.names_if([](const declaration& known) {
                                    return known.is_state();
                                })));
            if (is_given[target->component])
                one.target.fail(word, " has its ", what, " already");
            is_given[target->component] = true;
        }
    }

    formula_parser in_;
    model_syntax model_;
    std::map<std::string_view, std::size_t> observables_;
};

} // namespace cia_odeint::detail

#endif
