#ifndef CIA_ODEINT_DETAIL_TEXT_PARSE_WHOLE_HPP
#define CIA_ODEINT_DETAIL_TEXT_PARSE_WHOLE_HPP

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

namespace cia_odeint::detail {

/// Reads what std::from_chars reads as a double, for standard libraries that lack it. The decimal
/// point moves into the exponent, so that the locale cannot mislead strtod.
inline std::optional<double> parse_decimal(std::string_view text) {
    const auto take = [&](std::string_view characters, std::size_t most) {
        const std::string_view taken =
            text.substr(0, std::min(most, text.find_first_not_of(characters)));
        text.remove_prefix(taken.size());
        return taken;
    };
    const auto digits = [&] { return take("0123456789", text.size()); };
    std::string plain(take("-", 1));
    if (!take("iInN", 1).empty()) {
        plain += std::string_view(text.data() - 1, text.size() + 1);
    } else {
        const std::string_view whole = digits();
        const std::string_view fraction = take(".", 1).empty() ? "" : digits();
        long long exponent = 0;
        if (!take("eE", 1).empty()) {
            const int sign = take("+-", 1) == "-" ? -1 : 1;
            const std::string_view power = digits();
            if (power.empty())
                return std::nullopt;
            for (const char digit : power)
                exponent = std::min(10 * exponent + (digit - '0'), 1LL << 40);
            exponent *= sign;
        }
        if (!text.empty())
            return std::nullopt;
        plain.append(whole).append(fraction);
        plain += 'e' + std::to_string(exponent - static_cast<long long>(fraction.size()));
    }
    char* end = nullptr;
    const double value = std::strtod(plain.c_str(), &end);
    const bool is_out_of_range =
        (value == 0 || std::isinf(value)) && plain.find_first_of("123456789") < plain.find('e');
    if (end != plain.data() + plain.size() || is_out_of_range)
        return std::nullopt;
    return value;
}

/// Empty unless all of the text is one number.
template <class Number>
std::optional<Number> parse_whole(std::string_view text) {
#if defined(__cpp_lib_to_chars)
    constexpr bool is_standard = true;
#else
    constexpr bool is_standard = std::is_integral_v<Number>;
#endif
    if constexpr (is_standard) {
        Number value{};
        const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        if (error != std::errc{} || end != text.data() + text.size())
            return std::nullopt;
        return value;
    } else {
        return parse_decimal(text);
    }
}

} // namespace cia_odeint::detail

#endif
