#ifndef CIA_ODEINT_DETAIL_ERROR_HPP
#define CIA_ODEINT_DETAIL_ERROR_HPP

#include <cia_odeint/detail/platform.hpp>

#include <boost/config.hpp>

#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace cia_odeint::detail {

/// Anything that a stream can print. With its type erased, all messages share one function.
class message_part {
public:
    message_part(const char* text)
        : value_(text),
          print_([](std::ostream& out, const void* at) { out << static_cast<const char*>(at); }) {}

    template <class T, class = std::enable_if_t<!std::is_array_v<T> && !std::is_pointer_v<T>>>
    message_part(const T& value)
        : value_(&value),
          print_([](std::ostream& out, const void* at) { out << *static_cast<const T*>(at); }) {}

    void print(std::ostream& out) const { print_(out, value_); }

private:
    const void* value_;
    void (*print_)(std::ostream&, const void*);
};

BOOST_NOINLINE inline std::string join_parts(std::initializer_list<message_part> parts) {
    std::ostringstream text;
    text.precision(12);
    for (const message_part& part : parts)
        part.print(text);
    return text.str();
}

template <class Exception>
[[noreturn, gnu::cold]] void fail_with(std::initializer_list<message_part> parts) {
    throw Exception("cia_odeint: " + join_parts(parts));
}

template <class... Parts>
std::string message(const Parts&... parts) {
    return join_parts({parts...});
}

template <class Exception = std::invalid_argument, class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
    fail_with<Exception>({parts...});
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
