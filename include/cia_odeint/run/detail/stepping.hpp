#ifndef CIA_ODEINT_RUN_DETAIL_STEPPING_HPP
#define CIA_ODEINT_RUN_DETAIL_STEPPING_HPP

#include <cia_odeint/delay/delay_history.hpp>
#include <cia_odeint/run/detail/method.hpp>
#include <cia_odeint/run/detail/notes.hpp>
#include <cia_odeint/run/stepper_kind.hpp>

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

namespace cia_odeint::detail {

/// What a run shares with the part that steps it.
struct run_context {
    const run_system& system;
    const run_settings& settings;
    const stepper_kind& kind;
    const delay_history<double>& history;
    run_clock& clock;
    run_state& x;
    std::function<void(const std::string&)> note;
};

/// Takes a run's steps, and moves its clock. No sample or mean has a say in them.
class stepping {
public:
    virtual ~stepping() = default;

    /// Whether a longer run would take the same next step.
    virtual bool has_whole_step() const = 0;
    virtual void step() = 0;
    /// Takes what is left to the end, and says whether there was anything.
    virtual bool finish() { return false; }

    /// The time of this sample, if the last step has reached it. It counts from 0 at the start.
    virtual std::optional<double> due_sample(std::size_t number) const = 0;
    /// At the present time. Adaptive steps also know it within the last one.
    virtual const run_state& state_at(double t) = 0;

    virtual bool can_save() const { return true; }
    virtual void save(snapshot& into) const = 0;
};

} // namespace cia_odeint::detail

#endif
