#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_STEPPERS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_STEPPERS_HPP

#include "models.hpp"

#include <cia_odeint/io/checkpoint.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace cia_sim {

/// One of odeint's steppers with its system, behind an interface that the run can drive.
class stepper {
public:
    virtual ~stepper() = default;

    /// A fixed stepper takes the step `dt`, and returns true. An adaptive one tries it, says
    /// whether it succeeded, and proposes the next.
    virtual bool try_step(state& x, double t, double& dt) = 0;

    /// The length of the step that has just succeeded, which a kink of a delay may have cut short.
    virtual double taken(double tried) const { return tried; }

    /// A multistep method needs its history to resume, and has none in its first steps.
    virtual bool can_save() const { return true; }
    virtual void save(cia::checkpoint& /*into*/) const {}
    virtual void load(const cia::checkpoint& /*from*/) {}
};

struct stepper_context {
    const equations& model;
    const run_options& options;
    const std::vector<double>& noise; ///< For each component, unless the model has its own.
    std::size_t steps_taken;
    const cia::delay_history<double>& past;
};

struct stepper_choice {
    std::string name;
    std::string description;
    bool adaptive;
    double evaluations; ///< About how many a step takes.
    std::unique_ptr<stepper> (*make)(const stepper_context&);
};

/// The stepper that the options name, or the model's default.
const stepper_choice& choose_stepper(const std::string& name, bool is_map, bool has_noise,
                                     bool has_resets, bool rounds_delays);

/// With the model's resets and delays.
std::unique_ptr<stepper> make_stepper(const stepper_choice& choice, const stepper_context& context);

// These compile apart from the others, in dense_steppers.cpp.
std::unique_ptr<stepper> make_rosenbrock4(const stepper_context& context);
std::unique_ptr<stepper> make_implicit_euler(const stepper_context& context);

} // namespace cia_sim

#endif
