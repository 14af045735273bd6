#ifndef CIA_ODEINT_RUN_IMPL_STEPPER_KIND_IPP
#define CIA_ODEINT_RUN_IMPL_STEPPER_KIND_IPP

#include <cia_odeint/detail/platform.hpp>
#include <cia_odeint/run/detail/named.hpp>
#include <cia_odeint/run/stepper_kind.hpp>

#include <string>
#include <vector>

namespace cia_odeint {

CIA_ODEINT_INLINE const std::vector<stepper_kind>& stepper_kinds() {
    constexpr bool adaptive = true;
    constexpr bool fixed = false;
    static const std::vector<stepper_kind> all{
        {"euler", "explicit, fixed step, order 1; Euler-Maruyama with noise", fixed, 1},
        {"rk4", "explicit, fixed step, order 4", fixed, 4, /*takes_delays=*/true,
         /*is_implicit=*/false, 2.78},
        {"dopri5", "explicit, adaptive, order 5", adaptive, 6},
        {"bulirsch-stoer", "extrapolation, adaptive", adaptive, 20},
        {"adams-bashforth", "multistep, fixed step, order 4", fixed, 1, /*takes_delays=*/false,
         /*is_implicit=*/false, 0.3},
        {"verlet", "symplectic, fixed step, order 2", fixed, 1, /*takes_delays=*/false},
        {"symplectic-rkn", "symplectic, fixed step, order 4", fixed, 6, /*takes_delays=*/false},
        {"rosenbrock4", "implicit, adaptive, order 4; for small networks", adaptive, 200,
         /*takes_delays=*/false, /*is_implicit=*/true},
        {"implicit-euler", "implicit, fixed step, order 1; for small networks", fixed, 200,
         /*takes_delays=*/false, /*is_implicit=*/true},
        {"euler-maruyama", "stochastic, fixed step", fixed, 1},
        {"heun", "stochastic, fixed step", fixed, 2}};
    return all;
}

CIA_ODEINT_INLINE const stepper_kind& choose_stepper(const run_settings& settings,
                                                     const stepper_needs& needs) {
    static const stepper_kind map{"map", "", false, 1};
    const std::string& name = settings.stepper;
    if (needs.is_map && name == map.name)
        return map;
    const bool needs_fixed = needs.has_noise || needs.has_resets || settings.rounds_delays;
    const std::string wanted = name.empty() ? (needs_fixed ? "heun" : "dopri5")
                               : needs.has_noise && name == "euler" ? "euler-maruyama"
                                                                    : name;
    const stepper_kind& kind = detail::choose_named(stepper_kinds(), wanted, "stepper");
    if (needs.is_map)
        return map;
    if (needs.has_noise && wanted != "heun" && wanted != "euler-maruyama")
        detail::fail("the stepper ", name, " cannot add noise; use heun or euler-maruyama");
    if (needs.has_resets && (kind.is_adaptive || wanted == "adams-bashforth"))
        detail::fail("the model's \"when\" needs single steps of a fixed length, which ", name,
                     " does not take; use heun, euler or rk4");
    if (needs.has_delays && !kind.takes_delays)
        detail::fail("the stepper ", name, " cannot take delays; use euler, heun, rk4 or dopri5");
    return kind;
}

} // namespace cia_odeint

#endif
