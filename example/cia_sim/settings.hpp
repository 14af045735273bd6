#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_SETTINGS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_SETTINGS_HPP

#include "options.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

namespace cia_sim {

inline std::vector<std::string> split(const std::string& list, char mark) {
    std::vector<std::string> parts(list.empty() ? 0 : 1);
    for (const char c : list)
        if (c == mark)
            parts.emplace_back();
        else if (c != ' ')
            parts.back() += c;
    return parts;
}

inline double to_number(const std::string& digits, const std::string& name) {
    char* end = nullptr;
    const double value = std::strtod(digits.c_str(), &end); // The program keeps the C locale.
    const bool underflows =
        value == 0 && digits.find_first_of("123456789") < digits.find_first_of("eE");
    if (digits.empty() || end != digits.data() + digits.size() || underflows ||
        !std::isfinite(value))
        refuse(name, " must be a finite number, but is \"", digits, "\"");
    return value;
}

inline int to_integer(double value, const std::string& name) {
    if (value != std::floor(value) || std::abs(value) > 1e9)
        refuse(name, " must be a whole number of at most nine digits, but is ", value);
    return static_cast<int>(value);
}

inline std::pair<std::string, std::string> name_and_value(const std::string& assignment,
                                                          const char* form) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
        refuse("expected ", form, ", but got \"", assignment, "\"");
    return {assignment.substr(0, equals), assignment.substr(equals + 1)};
}

/// A model's parameters, as they were typed.
class settings {
public:
    explicit settings(std::vector<named<std::string>> defaults) : values_(std::move(defaults)) {}

    /// These names may be set too. They have no value until then.
    void allow(std::vector<std::string> names) { optional_ = std::move(names); }

    void set(std::string name, std::string value) {
        if (name == "normalization" && !has(name))
            name = "normalisation";
        if (name == "normalisation" && (value == "node_count" || value == "in_strength"))
            std::replace(value.begin(), value.end(), '_', '-');
        if (!has(name)) {
            std::vector<std::string> valid;
            for (const auto& one : values_)
                valid.push_back(one.name);
            std::copy_if(optional_.begin(), optional_.end(), std::back_inserter(valid),
                         [&](const std::string& one) { return !has(one); });
            if (std::count(valid.begin(), valid.end(), name) == 0)
                refuse_name("parameter", name, valid);
            values_.push_back({name, ""});
        }
        values_[static_cast<std::size_t>(&choose(values_, name, "parameter") - values_.data())]
            .value = std::move(value);
    }

    const std::vector<named<std::string>>& all() const { return values_; }

    bool has(const std::string& name) const {
        return std::any_of(values_.begin(), values_.end(),
                           [&](const auto& one) { return one.name == name; });
    }

    const std::string& word(const std::string& name) const {
        return choose(values_, name, "parameter").value;
    }
    double number(const std::string& name) const { return to_number(word(name), name); }

    std::vector<double> list(const std::string& name) const {
        std::vector<double> numbers;
        for (const std::string& part : split(word(name), ','))
            numbers.push_back(to_number(part, "each entry of " + name));
        return numbers;
    }

private:
    std::vector<named<std::string>> values_;
    std::vector<std::string> optional_;
};

} // namespace cia_sim

#endif
