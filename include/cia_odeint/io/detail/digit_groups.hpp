#ifndef CIA_ODEINT_IO_DETAIL_DIGIT_GROUPS_HPP
#define CIA_ODEINT_IO_DETAIL_DIGIT_GROUPS_HPP

#include <cia_odeint/detail/error.hpp>
#include <cia_odeint/detail/text/strings.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

namespace cia_odeint::detail {

/// As in 1,234 or 12,345.
inline bool may_group(std::string_view cell, char mark) {
    if (cell.size() < 5 || cell[cell.size() - 4] != mark)
        return false;
    const std::size_t first = cell[0] == '-' ? 1 : 0;
    return cell.size() <= 7 + first && cell[first] != '0' && is_digit(cell[first]) &&
           std::all_of(cell.end() - 3, cell.end(), is_digit);
}

/// Watches a table's numbers for a decimal mark that may be a thousands separator. One number such
/// as 0.5 or 1.25 settles that it is none.
class digit_groups {
public:
    void see(std::string_view number, std::size_t line) {
        if (is_decimal_)
            return;
        const auto mark =
            std::find_if(number.begin(), number.end(), [](char c) { return c == '.' || c == ','; });
        if (mark == number.end()) {
            has_whole_ |= number != "0";
        } else if (!may_group(number, *mark)) {
            is_decimal_ = true;
        } else if (example_.empty()) {
            example_ = number;
            line_ = line;
        }
    }

    /// Three decimals throughout are common, so they raise a doubt only between semicolons. A file
    /// that commas part has decimal points.
    std::string note(char delimiter) const {
        if (is_decimal_ || example_.empty() || delimiter == ',' ||
            (!has_whole_ && delimiter != ';'))
            return {};
        return message("numbers such as ", quoted_text(example_), " on line ", line_,
                       " are read as decimals; if their mark is a thousands separator, save the "
                       "file without it");
    }

private:
    std::string example_;
    std::size_t line_ = 0;
    bool has_whole_ = false;
    bool is_decimal_ = false;
};

} // namespace cia_odeint::detail

#endif
