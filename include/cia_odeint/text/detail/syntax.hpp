#ifndef CIA_ODEINT_TEXT_DETAIL_SYNTAX_HPP
#define CIA_ODEINT_TEXT_DETAIL_SYNTAX_HPP

#include <cia_odeint/expression/detail/operation.hpp>
#include <cia_odeint/text/detail/source.hpp>

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// One step of a formula, which works on a stack.
struct step {
    enum kind_type {
        number,
        name,
        sender,  ///< name[j], at the time on the stack if `count` is 1.
        call,    ///< Of `name`, on the last `count` values.
        operate, ///< `op`, on the last values.
        operate_reversed
    };

    kind_type kind;
    place_in_text place;
    double value = 0;
    operation op = operation::constant;
    std::size_t count = 0;
};

/// In postfix order, so that a long sum is not deep.
struct formula {
    std::vector<step> steps;
    place_in_text place;
};

/// A parameter, a state, a definition or an observable.
struct declaration {
    enum kind_type { parameter, state, phase, definition, observable };

    kind_type kind;
    place_in_text name;
    formula value;
    std::vector<std::string_view> arguments = {};
    std::size_t component = 0; ///< Of a state or a phase.

    bool is_state() const { return kind == state || kind == phase; }
};

/// An equation, a noise or a reset, for one state.
struct assignment {
    place_in_text target;
    formula value;
};

struct reset_rule {
    formula condition;
    std::vector<assignment> changes;
};

struct model_syntax {
    std::shared_ptr<const source_text> source;
    std::vector<declaration> declarations;
    std::map<std::string_view, std::size_t>
        index; ///< Of the declarations, but for the observables.
    std::vector<std::size_t> states;
    std::vector<assignment> equations;
    std::vector<assignment> noises;
    std::vector<reset_rule> resets;

    const declaration* find(std::string_view name) const {
        const auto found = index.find(name);
        return found != index.end() ? &declarations[found->second] : nullptr;
    }

    template <class Test>
    std::vector<std::string> names_if(Test test) const {
        std::vector<std::string> names;
        for (const declaration& one : declarations)
            if (test(one))
                names.emplace_back(one.name.text());
        return names;
    }
};

inline bool is_sum_name(std::string_view name) {
    return name == "sum" || name == "mean";
}
inline bool is_draw_name(std::string_view name) {
    return is_one_of(name, {"uniform", "normal", "lorentzian"});
}

/// The names that a model cannot give to anything.
inline const std::vector<std::string>& reserved_names() {
    static const std::vector<std::string> names{
        "sin", "cos",  "tan",     "tanh",    "exp",    "log",        "sqrt", "abs", "min", "max",
        "sum", "mean", "average", "uniform", "normal", "lorentzian", "pi",   "t",   "N"};
    return names;
}

} // namespace cia_odeint::detail

#endif
