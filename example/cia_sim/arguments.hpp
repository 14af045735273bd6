#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_ARGUMENTS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_ARGUMENTS_HPP

#include "options.hpp"

#include <CLI/CLI.hpp>

#include <charconv>
#include <cstdlib>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

namespace cia_sim {

template <class Value>
CLI::Option* add_choice(CLI::App& app, const std::string& flag, Value& target,
                        const std::vector<named<Value>>& choices, std::string help) {
    for (const auto& choice : choices)
        help += (&choice == choices.data() ? ": " : ", ") + choice.name;
    return app
        .add_option_function<std::string>(
            flag,
            [=, &target](const std::string& name) { target = choose_value(choices, name, flag); },
            help)
        ->type_name("NAME");
}

/// Numbers are read here, since CLI11 takes 010 for octal, and some of its versions take 0,5 for 5.
template <class Number>
Number parse_argument(const std::string& digits, const std::string& flag) {
    Number value{};
    const char* const last = digits.data() + digits.size();
    if constexpr (std::is_integral_v<Number>) {
        const auto [end, error] = std::from_chars(digits.data(), last, value);
        if (error != std::errc() || end != last)
            refuse(flag, " must be a whole number, in at most 19 digits, but is ", digits);
    } else {
        char* end = nullptr;
        value = std::strtod(digits.c_str(), &end); // The program keeps the C locale.
        if (digits.empty() || end != last)
            refuse(flag, " must be a number, such as 0.5 or 1e-3, but is \"", digits, "\"");
    }
    return value;
}

/// `take` gets the number.
template <class Number, class Take>
CLI::Option* add_number_function(CLI::App& app, const std::string& flag, Take take,
                                 const std::string& help) {
    return app
        .add_option_function<std::string>(
            flag, [=](const std::string& digits) { take(parse_argument<Number>(digits, flag)); },
            help)
        ->type_name(std::is_integral_v<Number> ? "UINT" : "FLOAT");
}

template <class Number>
CLI::Option* add_number(CLI::App& app, const std::string& flag, Number& target,
                        const std::string& help) {
    return add_number_function<Number>(
        app, flag, [&target](Number value) { target = value; }, help);
}

template <class Number>
CLI::Option* add_number(CLI::App& app, const std::string& flag, std::optional<Number>& target,
                        const std::string& help) {
    return add_number_function<Number>(
        app, flag, [&target](Number value) { target = value; }, help);
}

/// These say how a network's file is read.
void add_reading_options(CLI::App& app, cia::read_options& reading);

} // namespace cia_sim

#endif
