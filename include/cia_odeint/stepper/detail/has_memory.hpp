#ifndef CIA_ODEINT_STEPPER_DETAIL_HAS_MEMORY_HPP
#define CIA_ODEINT_STEPPER_DETAIL_HAS_MEMORY_HPP

#include <type_traits>
#include <utility>

namespace cia_odeint::detail {

/// Whether a stepper keeps derivatives from step to step, which `reset` makes it forget.
template <class Stepper, class = void>
inline constexpr bool has_memory = false;
template <class Stepper>
inline constexpr bool has_memory<Stepper, std::void_t<decltype(std::declval<Stepper&>().reset())>> =
    true;

} // namespace cia_odeint::detail

#endif
