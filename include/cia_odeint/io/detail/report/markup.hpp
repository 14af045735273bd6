#ifndef CIA_ODEINT_IO_DETAIL_REPORT_MARKUP_HPP
#define CIA_ODEINT_IO_DETAIL_REPORT_MARKUP_HPP

#include <cia_odeint/detail/error.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <sstream>
#include <string>
#include <string_view>

namespace cia_odeint::detail {

/// Text that stays text in HTML and SVG.
inline std::string escaped(std::string_view text) {
    std::string result;
    for (const char c : text) {
        if (c == '&' || c == '<' || c == '>' || c == '"' || c == '\'')
            result += message("&#", int{c}, ";");
        else
            result += c;
    }
    return result;
}

inline std::string rounded(double value, int digits = 3) {
    std::ostringstream text;
    text.precision(std::abs(value) >= 1000 && std::abs(value) < 1e6 ? std::max(digits, 6) : digits);
    text << (std::abs(value) >= 1000 && digits <= 3 ? std::round(value) : value);
    return text.str();
}

inline std::string with_commas(std::size_t count) {
    std::string digits = std::to_string(count);
    for (std::size_t at = digits.size(); at > 3; at -= 3)
        digits.insert(at - 3, ",");
    return digits;
}

/// Okabe and Ito's colours, which colour-blind readers tell apart.
inline const char* colour(std::size_t index) {
    constexpr std::array<const char*, 6> colours{"#0072b2", "#d55e00", "#009e73",
                                                 "#cc79a7", "#e69f00", "#56b4e9"};
    return index < colours.size() ? colours[index] : "#9aa1a9";
}

inline constexpr std::size_t colour_count = 6;

inline std::string figure(const std::string& title, const std::string& picture,
                          const std::string& caption) {
    return message("<figure><h3>", escaped(title), "</h3>", picture, "<figcaption>", caption,
                   "</figcaption></figure>\n");
}

inline std::string legend_entry(const char* fill, const std::string& name) {
    return message("<span class='key'><i style='background:", fill, "'></i>", escaped(name),
                   "</span> ");
}

inline constexpr std::string_view report_style = R"(
body{font:17px/1.45 system-ui,"Helvetica Neue",Arial,sans-serif;color:#1d232a;background:#fff;
max-width:1240px;margin:0 auto;padding:28px 32px 48px}
h1{font-size:32px;margin:0 0 4px;overflow-wrap:anywhere}
h2{font-size:23px;margin:36px 0 14px;padding-top:14px;border-top:1px solid #d8dde2}
h3{font-size:17px;margin:0 0 8px}
p{margin:2px 0;color:#535d68;overflow-wrap:anywhere}
.equation{font:21px/1.5 "STIX Two Text",Cambria,Georgia,serif;color:#1d232a;margin:8px 0}
.over{position:relative}.over svg{position:absolute;inset:0;height:100%}
.row{display:grid;grid-template-columns:repeat(auto-fit,minmax(300px,1fr));gap:28px}
.row.wide{grid-template-columns:repeat(auto-fill,minmax(min(460px,100%),1fr))}
figure{margin:0;break-inside:avoid}
figcaption{font-size:15px;color:#535d68;margin-top:6px}
svg,img{display:block;width:100%;height:auto}
img{image-rendering:pixelated;outline:1px solid #aab2ba}
svg text{font-size:16px;fill:#1d232a}
.key{white-space:nowrap;margin-right:10px}
.key i{display:inline-block;width:12px;height:12px;border-radius:3px;margin-right:5px}
.facts{display:flex;flex-wrap:wrap;gap:12px 44px;margin-bottom:22px;color:#535d68}
.facts b{display:block;font-size:27px;color:#1d232a}
table{border-collapse:collapse;width:100%;margin-top:26px;font-size:15px}
th,td{text-align:left;padding:5px 14px 5px 0;border-bottom:1px solid #e4e8eb}
.number{text-align:right;font-variant-numeric:tabular-nums}
.bar{height:13px;min-width:2px;background:#aab2ba}
.chosen{font-weight:600}.chosen .bar{background:#0072b2}
)";

} // namespace cia_odeint::detail

#endif
