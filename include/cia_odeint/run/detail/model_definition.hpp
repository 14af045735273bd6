#ifndef CIA_ODEINT_RUN_DETAIL_MODEL_DEFINITION_HPP
#define CIA_ODEINT_RUN_DETAIL_MODEL_DEFINITION_HPP

#include <cia_odeint/run/any_model.hpp>
#include <cia_odeint/run/detail/named.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// What differs between a model file and a built-in model. Each member gets the model with its
/// values.
class model_definition {
public:
    virtual ~model_definition() = default;

    std::string name;
    std::string equations;
    std::vector<model_setting> defaults;
    std::optional<text_model> text;
    bool adds_noise = true; ///< Whether the setting `noise` is one that the stepper adds.
    bool is_map = false;

    virtual std::vector<model_quantity> states(const any_model& model) const = 0;
    /// Those that may differ from node to node.
    virtual std::vector<std::string> node_parameters() const = 0;
    /// Whether a column is random, where it is not given node by node.
    virtual bool is_drawn(const any_model& model, const std::string& column) const = 0;
    virtual std::vector<double> values_of(const any_model& model, const std::string& column,
                                          const network& links, std::uint64_t seed) const = 0;
    virtual run_system build(const any_model& model, const network& links,
                             const model_options& options) const = 0;
};

/// Reads a model's settings as what they should be.
class setting_reader {
public:
    explicit setting_reader(const any_model& model) : model_(model) {}

    double number(const std::string& name) const {
        const double* value = std::get_if<double>(&of(name));
        return value != nullptr ? *value : to_number(std::get<std::string>(of(name)), name);
    }

    std::string word(const std::string& name) const {
        return std::visit([](const auto& value) { return message(value); }, of(name));
    }

    /// Numbers with commas between them.
    std::vector<double> list(const std::string& name) const {
        if (std::holds_alternative<double>(of(name)))
            return {number(name)};
        std::string all = word(name);
        std::vector<double> numbers;
        for (std::size_t first = 0; !all.empty() && first <= all.size();) {
            const std::size_t last = std::min(all.find(',', first), all.size());
            numbers.push_back(to_number(all.substr(first, last - first), "each entry of " + name));
            first = last + 1;
        }
        return numbers;
    }

    static int to_integer(double value, const std::string& name) {
        if (value != std::floor(value) || std::abs(value) > 1e9)
            fail(name, " must be a whole number of at most nine digits, but is ", value);
        return static_cast<int>(value);
    }

    template <class Value>
    struct option {
        std::string name;
        Value value;
    };

    template <class Value>
    Value choice(const std::string& name, const std::vector<option<Value>>& options,
                 const std::string& what) const {
        return choose_named(options, word(name), what).value;
    }

private:
    const model_value& of(const std::string& name) const {
        return choose_named(model_.settings(), name, "parameter").value;
    }

    /// In any locale.
    static double to_number(const std::string& digits, const std::string& name) {
        std::istringstream in(digits);
        in.imbue(std::locale::classic());
        double value = 0;
        const bool is_read = static_cast<bool>(in >> value);
        const bool underflows =
            value == 0 && digits.find_first_of("123456789") < digits.find_first_of("eE");
        if (std::string rest; !is_read || in >> rest || underflows || !std::isfinite(value))
            fail(name, " must be a finite number, but is \"", digits, "\"");
        return value;
    }

    const any_model& model_;
};

/// `values`, with those of the model's column that are not NaN.
inline std::vector<double> with_given(const any_model& model, const std::string& column,
                                      std::vector<double> values) {
    const auto given = model.columns().find(column);
    if (given == model.columns().end())
        return values;
    require_one_per_node(given->second.size(), values.size(), column.c_str());
    for (std::size_t node = 0; node < values.size(); ++node)
        values[node] = std::isnan(given->second[node]) ? values[node] : given->second[node];
    return values;
}

/// Of the setting `noise`.
inline double noise_of(const any_model& model) {
    const double amplitude = setting_reader(model).number("noise");
    if (amplitude < 0)
        fail("the noise must not be negative, but is ", amplitude);
    return amplitude;
}

/// A system that observes nothing yet.
inline run_system bare_system(const any_model& model, network_system<double> drift,
                              std::vector<double> initial) {
    run_system system(std::move(drift), std::move(initial));
    system.components = names_of(model.states());
    system.observables.clear();
    system.observe = nullptr;
    return system;
}

} // namespace cia_odeint::detail

#endif
