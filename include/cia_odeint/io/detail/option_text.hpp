#ifndef CIA_ODEINT_IO_DETAIL_OPTION_TEXT_HPP
#define CIA_ODEINT_IO_DETAIL_OPTION_TEXT_HPP

#include <cia_odeint/detail/text/strings.hpp>
#include <cia_odeint/io/read_options.hpp>

#include <string>

namespace cia_odeint::detail {

/// An option within a message, as the caller spells it, or else as C++ does.
inline std::string option_text(const read_options& options, const std::string& member,
                               const std::string& value = "") {
    if (options.spelling)
        return options.spelling(member, value);
    std::string name = "read_options::" + member;
    if (value.empty())
        return name;
    if (member == "format")
        return name + " = file_format::" + value;
    if (member == "repeated")
        return name + " = repeated_links::" + value;
    if (member == "columns")
        return name + " = {" + value + "}";
    if (member == "delimiter")
        return name + " = '" + value + "'";
    if (is_one_of(member, {"variable", "weight_name"}))
        return name + " = \"" + value + "\"";
    return name + " = " + value;
}

} // namespace cia_odeint::detail

#endif
