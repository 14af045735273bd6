#ifndef CIA_ODEINT_RUN_DETAIL_NOTES_HPP
#define CIA_ODEINT_RUN_DETAIL_NOTES_HPP

#include <cia_odeint/detail/function_ref.hpp>

#include <sstream>
#include <string>

namespace cia_odeint::detail {

using note_function = function_ref<void(const std::string&)>;

/// With three digits.
inline std::string briefly(double value) {
    std::ostringstream digits;
    digits.precision(3);
    digits << value;
    return digits.str();
}

} // namespace cia_odeint::detail

#endif
