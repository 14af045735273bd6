#ifndef CIA_ODEINT_TEXT_DETAIL_EXPANDER_HPP
#define CIA_ODEINT_TEXT_DETAIL_EXPANDER_HPP

#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/detail/index.hpp>
#include <cia_odeint/detail/text/nearest_name.hpp>
#include <cia_odeint/expression/detail/graph.hpp>
#include <cia_odeint/text/detail/text_delays.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// What a model's formulas leave open.
class model_context {
public:
    virtual expression parameter(graph& g, const declaration& declared,
                                 const place_in_text& use) = 0;
    virtual expression node_count(graph& g) = 0;
    /// Of the standard law with this name, a number for each node. `key` tells the draws apart.
    virtual expression draw(graph& g, std::string_view law, std::uint64_t key) = 0;
    /// An expression of parameters, for each node.
    virtual std::vector<double> per_node(const graph& g, expression root) = 0;

    std::size_t steps = 0; ///< That all its expanders have taken.
    std::size_t depth = 0; ///< Of the definitions and values that they are within.

    /// Calls `expand` one level further in.
    template <class Expand>
    auto within(const place_in_text& use, Expand expand) {
        if (++depth > model_limits::definitions)
            use.fail("definitions nest at most ", model_limits::definitions, " deep");
        auto result = expand();
        --depth;
        return result;
    }

protected:
    ~model_context() = default;
};

/// A sum over the network, or an average over the nodes.
struct reduction {
    expression summand;
    bool is_mean;
    place_in_text place;
    bool reads_past;
};

inline constexpr const char* only_in_delays =
    "a link's length can stand only in a delay, as in sum(x[j](t - length / speed))";

/// Writes formulas out into one graph. A definition is expanded once for each list of arguments, so
/// that nested ones share their work.
class expander {
public:
    /// Only an equation may have delays. `at_once` is a noise or a reset.
    enum class role { equation, at_once, value, observable };

    expander(const model_syntax& model, model_context& context)
        : model_(model), context_(context) {}

    graph g;
    text_delays delays{g};
    std::vector<reduction> sums;     ///< By the index of their leaves,
    std::vector<reduction> averages; ///< and likewise.

    /// `key` tells the draws of a value from those of others.
    expression expand(const formula& code, role use, std::uint64_t key = 0) {
        const expression result = run(code, {nullptr, {}, use == role::value, key});
        const auto has = [&](auto test) {
            const std::vector<expression> parts = g.needed_by({result});
            charge(code.place, parts.size());
            return std::any_of(parts.begin(), parts.end(), [&](expression e) {
                return g[e].op == operation::leaf && test(g[e].source);
            });
        };
        if (has([&](const leaf& one) { return delays.is_length(one); }))
            code.place.fail(only_in_delays);
        if (use != role::equation && has([&](const leaf& one) { return reads_past(one); }))
            code.place.fail("only an equation such as x' = ... can have a delay");
        if (use == role::value && has([&](const leaf& one) {
                return one.kind != leaf::own || g.inputs[one.index].values() == nullptr;
            }))
            code.place.fail("a value is made of constants, parameters and draws, and cannot depend "
                            "on a state, a sum or the time");
        if (use <= role::at_once && !averages.empty() &&
            has([](const leaf& one) { return one.kind == leaf::average; }))
            code.place.fail(
                "average() can stand only in what is observed; over the network there is mean()");
        return result;
    }

    expression define(const declaration& defined, std::vector<expression> arguments,
                      const place_in_text& use) {
        auto key = std::pair(&defined, std::move(arguments));
        if (const auto found = known_.find(key); found != known_.end())
            return found->second;
        if (const auto open = std::find(open_.begin(), open_.end(), &defined);
            open != open_.end()) {
            std::string circle;
            for (auto one = open; one != open_.end(); ++one)
                circle += message((*one)->name.text(), " -> ");
            use.fail("this definition is circular: ", circle, defined.name.text());
        }
        open_.push_back(&defined);
        const expression result = context_.within(use, [&] {
            return run(defined.value, {&defined, key.second});
        });
        open_.pop_back();
        return known_[std::move(key)] = result;
    }

private:
    struct frame {
        const declaration* function;
        std::vector<expression> arguments;
        bool may_draw = false;
        std::uint64_t key = 0;
    };

    void charge(const place_in_text& place, std::size_t steps) {
        if ((context_.steps += steps) > model_limits::steps || g.size() > model_limits::operations)
            place.fail("with its definitions written out, the model is too large: the limit is ",
                       model_limits::operations, " operations");
    }

    expression run(const formula& code, frame local) {
        std::vector<expression> stack;
        for (const step& next : code.steps) {
            charge(next.place, 1);
            const std::size_t count = next.kind <= step::call ? next.count : arity(next.op);
            std::vector<expression> operands(stack.end() - to_signed(count), stack.end());
            stack.resize(stack.size() - count);
            if (next.kind == step::operate_reversed)
                std::reverse(operands.begin(), operands.end());
            stack.push_back(next.kind == step::number ? g.constant(next.value)
                            : next.kind == step::name ? value_of_name(next.place, local)
                            : next.kind == step::sender
                                ? of_sender(next.place, at_time(next.place, operands, true, local))
                            : next.kind == step::call
                                ? call(next.place, std::move(operands), local)
                                : g.make(next.op, operands.front(), operands.back()));
        }
        return stack.back();
    }

    [[noreturn]] void fail_unknown(const place_in_text& name, const frame& local,
                                   bool is_function) const {
        constexpr std::ptrdiff_t constants = 3; // The last of the reserved names.
        const std::vector<std::string>& reserved = reserved_names();
        std::vector<std::string> known = model_.names_if([&](const declaration& one) {
            return one.kind != declaration::observable && one.arguments.empty() != is_function;
        });
        if (local.function != nullptr && !is_function)
            known.insert(known.begin(), local.function->arguments.begin(),
                         local.function->arguments.end());
        known.insert(known.end(), is_function ? reserved.begin() : reserved.end() - constants,
                     is_function ? reserved.end() - constants : reserved.end());
        const std::string hint =
            name.text() == "ln" ? "; the natural logarithm is log" : suggestion(name.text(), known);
        name.fail("there is no ", is_function ? "function" : "state, parameter or definition",
                  " \"", name.text(), "\"", hint);
    }

    expression value_of_name(const place_in_text& name, const frame& local) {
        const std::string_view word = name.text();
        for (std::size_t k = 0; k < local.arguments.size(); ++k)
            if (local.function->arguments[k] == word)
                return local.arguments[k];
        const declaration* declared = model_.find(word);
        if (declared == nullptr) {
            if (word == "length")
                return delays.length();
            if (!is_one_of(word, {"t", "N", "pi", "\u03c0"}))
                fail_unknown(name, local, false);
            return word == "t"   ? g.input(node_input::time())
                   : word == "N" ? context_.node_count(g)
                                 : g.constant(pi);
        }
        if (!declared->arguments.empty())
            name.fail(word, " is a function, and needs its arguments in brackets");
        return declared->is_state()                       ? g.input(declared->component)
               : declared->kind == declaration::parameter ? context_.parameter(g, *declared, name)
                                                          : define(*declared, {}, name);
    }

    /// A name's value, at the time that its argument gives if it has one.
    expression at_time(const place_in_text& name, const std::vector<expression>& arguments,
                       bool is_sender, const frame& local) {
        const expression now = value_of_name(name, local);
        if (arguments.empty())
            return now;
        require_arguments(name, arguments.size(), 1);
        charge(name, 10 * g.needed_by({now, arguments[0]}).size());
        return delays.at_time(name, now, arguments[0], is_sender,
                              [&](expression e) { return context_.per_node(g, e); });
    }

    bool reads_past(const leaf& source) const {
        if (source.kind < leaf::sum)
            return delays.is_past(source);
        return (source.kind == leaf::sum ? sums : averages)[source.index].reads_past;
    }

    expression of_sender(const place_in_text& name, expression own) {
        if ((g[own].depends & graph::on_sum) != 0)
            name.fail(name.text(), " holds a sum, and a sum cannot stand in another sum");
        const auto [found, is_new] = senders_.try_emplace(own);
        if (is_new) {
            charge(name, g.needed_by({own}).size());
            found->second = g.moved(own, leaf::own, leaf::sender);
        }
        return found->second;
    }

    static void require_arguments(const place_in_text& name, std::size_t given,
                                  std::size_t wanted) {
        if (given != wanted)
            name.fail(name.text(), " takes ", wanted, wanted == 1 ? " argument" : " arguments",
                      ", but has ", given);
    }

    expression call(const place_in_text& name, std::vector<expression> arguments, frame& local) {
        static const std::map<std::string_view, operation> functions{
            {"sin", operation::sin},       {"cos", operation::cos},  {"tanh", operation::tanh},
            {"exp", operation::exp},       {"log", operation::log},  {"sqrt", operation::sqrt},
            {"abs", operation::abs},       {"min", operation::min},  {"max", operation::max},
            {"exprel", operation::exprel}, {"wrap", operation::wrap}};
        const std::string_view word = name.text();
        const expression first = arguments.front();
        if (const declaration* declared = model_.find(word)) {
            if (declared->is_state() || (declared->arguments.empty() && delays.has_time(first)))
                return at_time(name, arguments, false, local);
            if (declared->arguments.empty())
                name.fail(word, " is no function; a product needs its *");
            require_arguments(name, arguments.size(), declared->arguments.size());
            return define(*declared, std::move(arguments), name);
        }
        if (const auto found = functions.find(word); found != functions.end()) {
            require_arguments(name, arguments.size(), arity(found->second));
            return g.make(found->second, first, arguments.back());
        }
        if (!is_draw_name(word) && !is_sum_name(word) && word != "average" && word != "tan")
            fail_unknown(name, local, true);
        require_arguments(name, arguments.size(), is_draw_name(word) ? 2 : 1);
        if (word == "tan")
            return g.over(g.make(operation::sin, first), g.make(operation::cos, first));
        if (!is_draw_name(word))
            return reduce(name, first);
        if (!local.may_draw)
            name.fail("a draw can be only the value of a parameter or a state; for noise there is "
                      "\"noise x = ...\"");
        const expression width = word == "uniform" ? g.minus(arguments[1], first) : arguments[1];
        if (g.is_constant(width) && g[width].value < 0)
            name.fail(word == "uniform" ? "the high end must not lie below the low one"
                                        : "a width must not be negative");
        return g.plus(first, g.times(width, context_.draw(g, word, local.key++)));
    }

    expression reduce(const place_in_text& name, expression summand) {
        const bool is_sum = is_sum_name(name.text());
        const std::vector<expression> parts = g.needed_by({summand});
        charge(name, parts.size());
        for (const expression e : parts)
            if (const graph::node n = g[e];
                n.op == operation::leaf &&
                (is_sum ? n.source.kind >= leaf::sum : n.source.kind == leaf::sender))
                name.fail(n.source.kind == leaf::sum
                              ? "this holds another sum, and a sum cannot stand in another sum"
                              : "average() cannot stand in a sum");
        if (delays.has_leaf(summand, [&](const leaf& one) { return delays.is_length(one); }))
            name.fail(only_in_delays);
        std::vector<reduction>& all = is_sum ? sums : averages;
        const bool is_mean = name.text() == "mean";
        std::size_t index = 0;
        while (index < all.size() &&
               (all[index].summand != summand || all[index].is_mean != is_mean))
            ++index;
        if (index == model_limits::sums)
            name.fail("a model has at most ", model_limits::sums,
                      " different sums, and as many averages");
        if (index == all.size())
            all.push_back({summand, is_mean, name, delays.has_leaf(summand, [&](const leaf& one) {
                               return reads_past(one);
                           })});
        return g.of({is_sum ? leaf::sum : leaf::average, index});
    }

    const model_syntax& model_;
    model_context& context_;
    std::map<std::pair<const declaration*, std::vector<expression>>, expression> known_;
    std::map<expression, expression> senders_;
    std::vector<const declaration*> open_;
};

} // namespace cia_odeint::detail

#endif
