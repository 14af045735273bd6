#ifndef CIA_ODEINT_IO_CSV_HPP
#define CIA_ODEINT_IO_CSV_HPP

#include <cia_odeint/detail/text/strings.hpp>

#include <array>
#include <charconv>
#include <string>
#include <string_view>

namespace cia_odeint {

/// The shortest text that reads back as the same double.
inline std::string csv_number(double value) {
    std::array<char, 32> digits{};
    return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

/// A cell that stays text. One that a spreadsheet would run gets an apostrophe in front, which the
/// readers take off again.
inline std::string csv_text(std::string_view text) {
    std::string cell = (detail::looks_like_formula(text) ? "'" : "") + std::string(text);
    if (cell.find_first_of(",;|\" \t\n\r#%/") == std::string::npos)
        return cell;
    std::string quoted = "\"";
    for (const char c : cell)
        quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
}

} // namespace cia_odeint

#endif
