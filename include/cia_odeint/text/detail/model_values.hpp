#ifndef CIA_ODEINT_TEXT_DETAIL_MODEL_VALUES_HPP
#define CIA_ODEINT_TEXT_DETAIL_MODEL_VALUES_HPP

#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/text/detail/expander.hpp>
#include <cia_odeint/text/detail/over_nodes.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace cia_odeint::detail {

/// What replaces the value in a model's text.
using given_value = std::variant<formula, node_input>;

struct model_data {
    std::shared_ptr<const model_syntax> syntax;
    std::map<const declaration*, given_value> given;
    bool reads_lengths = false;
};

inline const declaration& quantity_named(const model_syntax& syntax, const std::string& name) {
    const auto has_value = [](const declaration& one) {
        return one.kind < declaration::definition;
    };
    const declaration* found = syntax.find(name);
    if (found == nullptr || !has_value(*found))
        fail(syntax.source->name, " has no parameter or state ", quoted_text(name),
             suggestion(name.substr(0, model_limits::name_bytes), syntax.names_if(has_value)));
    return *found;
}

/// Works out the parameters and the initial state for the nodes of one network. Without nodes, it
/// only checks their formulas.
class model_values final : public model_context {
public:
    struct for_nodes {
        std::size_t count;
        const distribution& scope;
        std::uint64_t seed;
    };

    /// A constant, unless there is a value for each node.
    struct value {
        double constant = 0;
        std::optional<node_input> by_node = {};

        std::vector<double> for_each(std::size_t nodes) const {
            return by_node ? *by_node->values() : std::vector(nodes, constant);
        }
    };

    explicit model_values(const model_data& model, std::optional<for_nodes> nodes = std::nullopt)
        : model_(model), nodes_(std::move(nodes)) {}

    const value& of(const declaration& declared, const place_in_text& use) {
        const auto [found, is_new] = known_.try_emplace(&declared);
        if (is_new)
            found->second = within(use, [&] { return compute(declared); });
        if (!found->second)
            use.fail("this value is circular: ", declared.name.text(), " depends on itself");
        return *found->second;
    }

    expression parameter(graph& g, const declaration& declared, const place_in_text& use) override {
        const value& known = of(declared, use);
        return known.by_node ? g.input(*known.by_node) : g.constant(known.constant);
    }

    expression node_count(graph& g) override {
        return nodes_ ? g.constant(to_double(nodes_->scope.total(nodes_->count)))
                      : g.constant(some_count);
    }

    /// A node's number depends on the seed, the name and the node alone.
    expression draw(graph& g, std::string_view law, std::uint64_t key) override {
        std::vector<double> numbers(nodes_ ? nodes_->count : 0);
        const bool is_uniform = law == "uniform";
        const bool is_normal = law == "normal";
        for (std::size_t node = 0; node < numbers.size(); ++node) {
            const std::uint64_t own =
                random_bits(random_bits(nodes_->seed, key), nodes_->scope.name_of(node));
            const double u = to_unit_interval(own);
            numbers[node] = is_uniform ? u
                            : is_normal
                                ? std::sqrt(-2 * std::log(u)) *
                                      std::cos(two_pi * to_unit_interval(random_bits(own, 0)))
                                : std::tan(pi * (u - 0.5));
        }
        return g.input(std::move(numbers));
    }

    std::vector<double> per_node(const graph& g, expression root) override {
        return over_nodes(program(g, {root}), nodes_ ? nodes_->count : 0, [&](const leaf& source) {
            return node_numbers{g.inputs[source.index].values()->data(), false};
        });
    }

private:
    static constexpr double some_count = 1009; // Stands for N in a check.

    value compute(const declaration& declared) {
        const std::string name(declared.name.text());
        const auto given = model_.given.find(&declared);
        if (given != model_.given.end())
            if (const auto* list = std::get_if<node_input>(&given->second)) {
                require_node_values(*list->values(),
                                    nodes_ ? nodes_->count : list->values()->size(), name.c_str());
                return {0, *list};
            }
        const formula& code =
            given != model_.given.end() ? std::get<formula>(given->second) : declared.value;
        std::uint64_t key = 0;
        for (const char letter : name)
            key = random_bits(key, static_cast<unsigned char>(letter));
        expander in(*model_.syntax, *this);
        const expression root = in.expand(code, expander::role::value, key);
        const auto require_finite_value = [&](double number) {
            if (!std::isfinite(number))
                code.place.fail("the value of ", name, " must be finite, but is ", number);
        };
        if (in.g.is_constant(root)) {
            require_finite_value(in.g[root].value);
            return {in.g[root].value};
        }
        std::vector<double> numbers = per_node(in.g, root);
        for (const double number : numbers)
            require_finite_value(number);
        return {0, node_input(std::move(numbers))};
    }

    const model_data& model_;
    std::optional<for_nodes> nodes_;
    std::map<const declaration*, std::optional<value>> known_; // Empty while it is being computed.
};

inline void check_values(const model_syntax& syntax, model_values& values) {
    for (const declaration& one : syntax.declarations)
        if (one.kind < declaration::definition)
            values.of(one, one.name);
}

} // namespace cia_odeint::detail

#endif
