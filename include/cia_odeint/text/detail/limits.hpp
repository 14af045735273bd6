#ifndef CIA_ODEINT_TEXT_DETAIL_LIMITS_HPP
#define CIA_ODEINT_TEXT_DETAIL_LIMITS_HPP

#include <cstddef>

namespace cia_odeint::detail::model_limits {

inline constexpr std::size_t bytes = std::size_t{256} << 10;
inline constexpr std::size_t name_bytes = 100;
inline constexpr std::size_t nesting = 100;     ///< Of brackets, signs and powers.
inline constexpr std::size_t definitions = 200; ///< That wait for each other.
inline constexpr std::size_t names = 2000;
inline constexpr std::size_t states = 100;
inline constexpr std::size_t sums = 100; ///< And as many averages.
inline constexpr std::size_t operations =
    20000;                                   ///< Different ones, with all definitions written out.
inline constexpr std::size_t steps = 500000; ///< To write them out.

} // namespace cia_odeint::detail::model_limits

#endif
