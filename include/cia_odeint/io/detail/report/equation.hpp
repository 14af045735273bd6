#ifndef CIA_ODEINT_IO_DETAIL_REPORT_EQUATION_HPP
#define CIA_ODEINT_IO_DETAIL_REPORT_EQUATION_HPP

#include <cia_odeint/detail/text/strings.hpp>
#include <cia_odeint/io/detail/report/markup.hpp>

#include <cctype>
#include <cstddef>
#include <string>
#include <string_view>

namespace cia_odeint::detail {

/// Sets an equation as mathematics: Greek names as letters, _ and ^ as indices and powers, and <h>
/// in angle brackets.
inline std::string typeset(std::string_view text) {
    const auto word_at = [&](std::size_t first) {
        std::size_t last = first + (text[first] == '-' ? 1 : 0);
        while (last < text.size() && std::isalnum(static_cast<unsigned char>(text[last])) != 0)
            ++last;
        return text.substr(first, last - first);
    };
    std::string html;
    for (std::size_t at = 0; at < text.size();) {
        const char c = text[at];
        std::string_view taken = text.substr(at, starts_with(text.substr(at), "<-") ? 2 : 1);
        if ((c == '_' || c == '^') && at + 1 < text.size()) {
            taken = text.substr(at, 1 + word_at(at + 1).size());
            html += message(c == '_' ? "<sub>" : "<sup>", typeset(taken.substr(1)),
                            c == '_' ? "</sub>" : "</sup>");
        } else if (std::isalpha(static_cast<unsigned char>(c)) != 0) {
            taken = word_at(at);
            const bool is_greek = is_one_of(taken, {"alpha", "beta", "gamma", "epsilon", "theta",
                                                    "mu", "sigma", "tau", "phi", "omega"});
            html += is_greek            ? message("<i>&", taken, ";</i>")
                    : taken == "sum"    ? "&sum;"
                    : taken.size() == 1 ? message("<i>", taken, "</i>")
                                        : std::string(taken);
        } else {
            html += taken == "<-" ? "&larr;"
                    : c == '<'    ? "&lang;"
                    : c == '>'    ? "&rang;"
                    : c == '-'    ? "&minus;"
                    : c == '\''   ? "&prime;"
                                  : escaped(std::string(taken));
        }
        at += taken.size();
    }
    return html;
}

} // namespace cia_odeint::detail

#endif
