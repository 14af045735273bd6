#ifndef CIA_ODEINT_IO_DETAIL_LINK_QUANTITY_HPP
#define CIA_ODEINT_IO_DETAIL_LINK_QUANTITY_HPP

#include <cia_odeint/detail/text/strings.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint::detail {

/// What a file is read for, and how messages speak of it.
struct link_quantity {
    bool is_length;
    const char* name;
};

inline constexpr link_quantity link_weight{false, "weight"};
inline constexpr link_quantity link_length{true, "length"};

/// Which of these headings most surely stands for a link's length. A unit may follow the word.
template <class Text>
std::optional<std::size_t> find_length(const std::vector<Text>& headings) {
    for (const std::string_view word : {"length", "linelength", "edgelength", "tractlength",
                                        "fiberlength", "fibrelength", "len", "distance", "dist"})
        for (const bool has_unit : {false, true})
            for (std::size_t k = 0; k < headings.size(); ++k) {
                const std::string key = name_key(headings[k]);
                if (!starts_with(key, word))
                    continue;
                const std::string_view rest = std::string_view(key).substr(word.size());
                if (has_unit ? starts_with(rest, "(") || starts_with(rest, "[") ||
                                   is_one_of(rest, {"km", "m", "cm", "mm", "um", "mi", "miles",
                                                    "ft", "mean"})
                             : is_one_of(rest, {"", "s"}))
                    return k;
            }
    return std::nullopt;
}

} // namespace cia_odeint::detail

#endif
