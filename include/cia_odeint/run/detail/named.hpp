#ifndef CIA_ODEINT_RUN_DETAIL_NAMED_HPP
#define CIA_ODEINT_RUN_DETAIL_NAMED_HPP

#include <cia_odeint/detail/error.hpp>
#include <cia_odeint/text/suggestion.hpp>

#include <string>
#include <vector>

namespace cia_odeint::detail {

[[noreturn]] inline void fail_name(const std::string& what, const std::string& name,
                                   const std::vector<std::string>& valid) {
    std::string listed;
    for (const std::string& one : valid)
        listed += (listed.empty() ? "" : ", ") + one;
    const std::string meant = suggested_name(name, valid);
    fail("there is no ", what, " \"", name,
         meant.empty() ? "\"; the" : "\"; did you mean " + meant + "? The", " valid ones are ",
         listed);
}

template <class Choices>
std::vector<std::string> names_of(const Choices& choices) {
    std::vector<std::string> names;
    names.reserve(choices.size());
    for (const auto& one : choices)
        names.push_back(one.name);
    return names;
}

/// Null if none of the choices has this name.
template <class Choices>
auto find_named(Choices& choices, const std::string& name) -> decltype(&choices[0]) {
    for (auto& one : choices)
        if (one.name == name)
            return &one;
    return nullptr;
}

/// The same with an error that lists them all.
template <class Choices>
const auto& choose_named(const Choices& choices, const std::string& name, const std::string& what) {
    const auto* found = find_named(choices, name);
    if (found == nullptr)
        fail_name(what, name, names_of(choices));
    return *found;
}

} // namespace cia_odeint::detail

#endif
