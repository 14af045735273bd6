#ifndef CIA_ODEINT_DETAIL_TEXT_STRINGS_HPP
#define CIA_ODEINT_DETAIL_TEXT_STRINGS_HPP

#include <cia_odeint/detail/text/parse_whole.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace cia_odeint::detail {

constexpr bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\n' || c == '\v' || c == '\f';
}

constexpr bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

inline bool starts_with(std::string_view text, std::string_view prefix) {
    return text.substr(0, prefix.size()) == prefix;
}

inline bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// Without blanks, no-break spaces and invisible marks at its ends.
inline std::string_view trimmed(std::string_view text) {
    for (std::size_t before = 0; before != text.size();) {
        before = text.size();
        while (!text.empty() && is_blank(text.front()))
            text.remove_prefix(1);
        while (!text.empty() && is_blank(text.back()))
            text.remove_suffix(1);
        if (text.empty() || ((text.front() | text.back()) & 0x80) == 0)
            break;
        for (const std::string_view mark : {"\xC2\xA0", "\xE2\x80\x8B", "\xEF\xBB\xBF"}) {
            if (starts_with(text, mark))
                text.remove_prefix(mark.size());
            if (text.size() >= mark.size() && text.substr(text.size() - mark.size()) == mark)
                text.remove_suffix(mark.size());
        }
    }
    return text;
}

inline std::string lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result)
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return result;
}

/// A column's name without case, spaces and punctuation.
inline std::string name_key(std::string_view text) {
    std::string key = lower_case(text);
    key.erase(std::remove_if(key.begin(), key.end(),
                             [](char c) { return contains(" _-.#:", std::string_view(&c, 1)); }),
              key.end());
    return key;
}

inline bool is_one_of(std::string_view text, std::initializer_list<std::string_view> names) {
    return std::find(names.begin(), names.end(), text) != names.end();
}

/// Users' text within a message: short, and without control characters.
inline std::string quoted_text(std::string_view text) {
    std::size_t length = std::min<std::size_t>(text.size(), 60);
    while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
        --length;
    std::string result(text.substr(0, length));
    std::replace_if(
        result.begin(), result.end(), [](char c) { return (c & 0xE0) == 0 || c == 0x7F; }, ' ');
    return '"' + result + (length < text.size() ? "...\"" : "\"");
}

/// A finite number, with a decimal point or a decimal comma.
inline std::optional<double> parse_number(std::string_view text) {
    if (starts_with(text, "+") && !starts_with(text, "+-"))
        text.remove_prefix(1);
    std::optional<double> value = parse_whole<double>(text);
    if (!value && text.size() < 64) {
        std::string plain(text);
        if (starts_with(plain, "\xE2\x88\x92")) // The typographer's minus.
            plain.replace(0, 3, "-");
        std::replace(plain.begin(), plain.end(), ',', '.');
        value = parse_whole<double>(plain);
        if (const std::size_t mark = plain.find_first_of("eE");
            !value && mark != std::string::npos && parse_whole<double>(plain.substr(0, mark)) &&
            parse_whole<long long>(plain.substr(mark + 1)).value_or(0) < 0)
            value = 0; // It is too small for a double.
    }
    return value && std::isfinite(*value) ? value : std::nullopt;
}

/// A whole number that is not negative, however it is spelled.
inline std::optional<std::uint64_t> parse_count(std::string_view text) {
    if (const auto plain = parse_whole<std::uint64_t>(text))
        return plain;
    const std::optional<double> value = parse_number(text);
    if (!value || *value < 0 || *value != std::floor(*value))
        return std::nullopt;
    return static_cast<std::uint64_t>(std::min(*value, 1.8e19));
}

/// Whether a spreadsheet would run the text, once any leading apostrophes are gone.
inline bool looks_like_formula(std::string_view text) {
    const std::size_t first = text.find_first_not_of('\'');
    return first != std::string_view::npos && contains("=+-@", text.substr(first, 1)) &&
           !parse_whole<double>(text.substr(first)).has_value();
}

} // namespace cia_odeint::detail

#endif
