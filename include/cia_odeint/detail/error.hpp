#ifndef CIA_ODEINT_DETAIL_ERROR_HPP
#define CIA_ODEINT_DETAIL_ERROR_HPP

#include <cia_odeint/detail/platform.hpp>

#include <cmath>
#include <cstddef>
#include <sstream>
#include <stdexcept>
#include <string>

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

/// Clang has no macro for some of the flags that platform.hpp refuses, so their effects are tried.
inline void require_exact_arithmetic() {
    const volatile double quarter = 0.25;
    const volatile double no_number = NAN;
    if ((quarter + 0x1.8p52) - 0x1.8p52 != 0 || !std::isnan(no_number))
        fail<std::logic_error>("the library relies on exact rounding and on NaN: compile without "
                               "-funsafe-math-optimizations, -fassociative-math and "
                               "-fno-honor-nans");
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

template <class Range>
void require_node_values(const Range& values, std::size_t nodes, const char* name) {
    require_one_per_node(values.size(), nodes, name);
    require_all_finite(values, name);
}

} // namespace cia_odeint::detail

#endif
