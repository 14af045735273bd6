#ifndef CIA_ODEINT_DETAIL_ERROR_HPP
#define CIA_ODEINT_DETAIL_ERROR_HPP

#include <cmath>
#include <cstddef>
#include <sstream>
#include <stdexcept>
#include <string>

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "cia_odeint relies on exact rounding and on NaN: compile without -ffast-math and -Ofast"
#endif

namespace cia_odeint::detail {

template <class... Parts>
std::string message(const Parts&... parts) {
    std::ostringstream text;
    text.precision(12);
    (text << ... << parts);
    return text.str();
}

template <class Exception = std::invalid_argument, class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
    throw Exception(message("cia_odeint: ", parts...));
}

template <class Real>
void require_finite(Real value, const char* name) {
    if (!std::isfinite(value))
        fail(name, " must be finite, but is ", value);
}

template <class Real>
void require_positive(Real value, const char* name) {
    if (!(std::isfinite(value) && value > 0))
        fail(name, " must be finite and positive, but is ", value);
}

template <class Real>
void require_non_negative(Real value, const char* name) {
    if (!(std::isfinite(value) && value >= 0))
        fail(name, " must be finite and not negative, but is ", value);
}

template <class Range>
void require_all_finite(const Range& values, const char* name) {
    std::size_t index = 0;
    for (const auto value : values) {
        if (!std::isfinite(value))
            fail(name, "[", index, "] must be finite, but is ", value);
        ++index;
    }
}

inline void require_one_per_node(std::size_t values, std::size_t nodes, const char* name) {
    if (values != nodes)
        fail(name, " has ", values, " values, but the network has ", nodes, " nodes");
}

} // namespace cia_odeint::detail

#endif
