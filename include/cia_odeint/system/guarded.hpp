#ifndef CIA_ODEINT_SYSTEM_GUARDED_HPP
#define CIA_ODEINT_SYSTEM_GUARDED_HPP

#include <cia_odeint/state/detail/state_view.hpp>

#include <cmath>
#include <utility>

namespace cia_odeint {

/// A system that throws non_finite_error where another returns a NaN or infinite derivative.
template <class System>
class guarded_system {
public:
    explicit guarded_system(System system) : system_(std::move(system)) {}

    template <class State, class Derivative>
    void operator()(const State& x, Derivative&& dxdt, double t) {
        system_(x, dxdt, t);
        check(dxdt, t);
    }

    template <class Coordinate, class Force>
    void operator()(const Coordinate& q, Force&& dpdt) {
        system_(q, dpdt);
        check(dpdt, NAN);
    }

    template <class Coordinate, class Velocity, class Acceleration>
    void operator()(const Coordinate& q, const Velocity& v, Acceleration&& a, double t) {
        system_(q, v, a, t);
        check(a, t);
    }

private:
    template <class Derivative>
    static void check(const Derivative& dxdt, double t) {
        const auto view = detail::view_of(dxdt);
        if (view.failure()) // The stepper rejects the trial, or throws what caused this.
            return;
        detail::latest_evaluation().time = t;
        detail::require_finite_values(view.values, view.size, view.layout, "derivative", t);
    }

    System system_;
};

/// Odeint's own algebras let a NaN pass as an accepted step. `guarded(system)` does not.
template <class System>
guarded_system<System> guarded(System system) {
    return guarded_system<System>(std::move(system));
}

} // namespace cia_odeint

#endif
