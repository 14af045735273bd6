#ifndef CIA_ODEINT_REPEATED_LINKS_HPP
#define CIA_ODEINT_REPEATED_LINKS_HPP

namespace cia_odeint {

/// What to do with a link that is given more than once.
enum class repeated_links {
    once, ///< Count it once, and throw if its weights differ.
    sum,
    max,
    last
};

} // namespace cia_odeint

#endif
