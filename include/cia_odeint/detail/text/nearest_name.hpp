#ifndef CIA_ODEINT_DETAIL_TEXT_NEAREST_NAME_HPP
#define CIA_ODEINT_DETAIL_TEXT_NEAREST_NAME_HPP

#include <cia_odeint/detail/text/strings.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The letters to add, drop, change or swap. A change of case counts for less.
inline double edit_distance(std::string_view a, std::string_view b) {
    const std::string lower_a = lower_case(a);
    const std::string lower_b = lower_case(b);
    std::vector<double> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0.0);
    std::vector<double> last = row;
    std::vector<double> before = row;
    for (std::size_t i = 1; i <= a.size(); ++i) {
        before.swap(last);
        last.swap(row);
        row[0] = last[0] + 1;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const double change = a[i - 1] == b[j - 1]               ? 0
                                  : lower_a[i - 1] == lower_b[j - 1] ? 0.25
                                                                     : 1;
            row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + change});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], before[j - 2] + 1);
        }
    }
    return row.back();
}

/// The end of a message about an unknown name. Of names that are equally near, the first wins.
inline std::string suggestion(std::string_view name, const std::vector<std::string>& known) {
    std::pair<double, std::string> best{HUGE_VAL, ""};
    for (const std::string& one : known)
        if (const double distance = edit_distance(name, one); distance < best.first)
            best = {distance, one};
    return known.empty() ? "" : "; the nearest name is \"" + best.second + "\"";
}

} // namespace cia_odeint::detail

#endif
