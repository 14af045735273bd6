#ifndef CIA_ODEINT_RUN_DETAIL_METHOD_HPP
#define CIA_ODEINT_RUN_DETAIL_METHOD_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/run/run_system.hpp>
#include <cia_odeint/run/snapshot.hpp>

#include <cstdint>
#include <memory>
#include <string>

namespace cia_odeint::detail {

using derivative_ref = function_ref<void(const run_state& x, run_state& dxdt, double t)>;

/// One of odeint's steppers of fixed steps, behind one type. It is what `with_resets` and
/// `with_delays` wrap, so that they are compiled once.
class fixed_method {
public:
    virtual ~fixed_method() = default;

    virtual unsigned short order() const = 0;
    virtual void step(derivative_ref f, run_state& x, double t, double dt) = 0;

    /// A multistep method needs its memory to resume, and has none in its first steps.
    virtual bool can_save() const { return true; }
    virtual void save(snapshot& /*into*/) const {}
    virtual void load(const snapshot& /*from*/) {}
};

/// Likewise for adaptive steps. The absolute tolerances are those of the state.
class adaptive_method {
public:
    virtual ~adaptive_method() = default;

    /// Says whether it took the step `dt`, and proposes the next.
    virtual bool attempt(const network_system<double>& f, run_state& x, double t, double& dt) = 0;

    /// Forgets derivatives that it has kept.
    virtual void reset() {}

    virtual bool has_dense_output() const { return false; }

    /// If so, this gives the state within its last step, which ended at `end`.
    virtual void interpolate(const run_state& /*end*/, double /*t*/, run_state& /*x*/) const {}
};

/// `steps` have been taken, and count for the noise.
std::unique_ptr<fixed_method> make_fixed_method(const std::string& name, const run_system& system,
                                                double dt, double tolerance, std::uint64_t steps);

std::unique_ptr<adaptive_method> make_adaptive_method(const std::string& name,
                                                      const network_system<double>& system,
                                                      double tolerance);

} // namespace cia_odeint::detail

#endif
