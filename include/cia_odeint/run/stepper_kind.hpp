#ifndef CIA_ODEINT_RUN_STEPPER_KIND_HPP
#define CIA_ODEINT_RUN_STEPPER_KIND_HPP

#include <cia_odeint/run/run_settings.hpp>
#include <cia_odeint/run/run_system.hpp>

#include <string>
#include <vector>

namespace cia_odeint {

/// A method that `run_settings::stepper` can name.
struct stepper_kind {
    std::string name;
    std::string description;
    bool is_adaptive;
    double evaluations; ///< About how many a step takes.
    bool takes_delays = true;
    bool is_implicit = false;
    double stable_up_to = 2; ///< Of an explicit fixed step, times the rate of a decay.
};

const std::vector<stepper_kind>& stepper_kinds();

/// What a model asks of its stepper.
struct stepper_needs {
    bool is_map = false;
    bool has_noise = false;
    bool has_resets = false;
    bool has_delays = false;

    /// Adds those of a system.
    stepper_needs& add(const run_system& system) {
        is_map = is_map || system.map;
        has_noise = has_noise || system.has_noise();
        has_resets = has_resets || system.resets;
        has_delays = has_delays || system.drift.has_delays();
        return *this;
    }
};

/// The one that the settings name, or the default. Throws if it cannot meet the needs.
const stepper_kind& choose_stepper(const run_settings& settings, const stepper_needs& needs);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/run/impl/stepper_kind.ipp>
#endif

#endif
