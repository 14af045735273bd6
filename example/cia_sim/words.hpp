#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_WORDS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_WORDS_HPP

#include "options.hpp"

#include <cmath>
#include <cstddef>
#include <cstdlib>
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

} // namespace cia_sim

#endif
