#ifndef CIA_ODEINT_TEXT_SUGGESTION_HPP
#define CIA_ODEINT_TEXT_SUGGESTION_HPP

#include <cia_odeint/detail/text/nearest_name.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint {

/// The known name that a mistyped one is meant to be; empty if none is near.
inline std::string suggested_name(std::string_view name, const std::vector<std::string>& known) {
    std::string best;
    double least = 1.5 + static_cast<double>(name.size()) / 5;
    for (const std::string& one : known)
        if (const double distance = detail::edit_distance(name.substr(0, 200), one);
            distance < least) {
            least = distance;
            best = one;
        }
    return best;
}

} // namespace cia_odeint

#endif
