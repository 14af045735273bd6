#ifndef CIA_ODEINT_DETAIL_CONSTANTS_HPP
#define CIA_ODEINT_DETAIL_CONSTANTS_HPP

namespace cia_odeint::detail {

inline constexpr double pi = 3.141592653589793238462643383279502884;
inline constexpr double two_pi = 2 * pi;

} // namespace cia_odeint::detail

#endif
