#ifndef CIA_ODEINT_SYSTEM_SECOND_ORDER_SYSTEM_HPP
#define CIA_ODEINT_SYSTEM_SECOND_ORDER_SYSTEM_HPP

#include <cia_odeint/system/network_system.hpp>

#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

/// q' = p
struct unit_mass {
    template <class Momentum, class Velocity>
    void operator()(const Momentum& p, Velocity& dqdt) const {
        boost::numeric::odeint::copy(p, dqdt);
    }
};

/// The symplectic steppers give no time, which suits only a force that ignores it.
template <class Real, class Force>
auto without_time(const Force& at) {
    const auto force = at(Real{0});
    for (const Real t : {std::numeric_limits<Real>::quiet_NaN(), std::numeric_limits<Real>::max()})
        if (at(t) != force && all_finite(force.data(), force.size()))
            fail("the force depends on the time, which odeint's symplectic steppers do not pass "
                 "on; use velocity_verlet");
    return force;
}

} // namespace detail

/// q'' = F(q), for odeint's symplectic steppers and `velocity_verlet`. The force sees no
/// velocities, so it cannot hold friction. Only `velocity_verlet` tells it the time.
template <class Real = double>
class second_order_system {
public:
    using value_type = Real;

    /// The force as a first-order system: for `make_state`, `direct_sum` and the Jacobian.
    const network_system<Real>& force() const { return force_; }

    /// The form that the symplectic steppers take.
    template <class Coordinate, class Force>
    void operator()(const Coordinate& q, Force&& dpdt) const {
        force_(q, dpdt, NAN);
    }

    /// The form that `velocity_verlet` takes.
    template <class Coordinate, class Velocity, class Acceleration>
    void operator()(const Coordinate& q, const Velocity& /*v*/, Acceleration&& a, double t) const {
        force_(q, a, t);
    }

    /// The symplectic steppers' other form: q' from p, and p' from q.
    std::pair<detail::unit_mass, second_order_system> as_pair() const { return {{}, *this}; }

protected:
    explicit second_order_system(network_system<Real> force) : force_(std::move(force)) {}

private:
    friend struct detail::access;

    network_system<Real> force_;
};

/// q_m'' = f_m(q_m, t) + the terms, from `f(q)`, `f(q, node)`, `f(q, t)` or `f(q, t, node)`. A
/// second parameter gets the time if it is declared as a floating-point number, and otherwise the
/// node. `phases` lists the components of q that are angles.
template <std::size_t Dimension = 1, class Real, class F>
second_order_system<Real> make_second_order_system(F f, const term<Real>& terms,
                                                   const std::vector<std::size_t>& phases = {}) {
    using state = detail::node_state<Dimension, Real>;
    using detail::node_arguments;
    using caller = detail::node_caller<F, Real, state>;
    constexpr node_arguments arguments = caller::template arguments<node_arguments::node>();
    const auto own = make_dynamics<Dimension, Real>(
        [f = std::move(f)](const state& q, Real t, std::size_t node) {
            const auto at = [&](Real time) {
                return detail::flatten<Real>(caller::template call<arguments>(f, time, node, q));
            };
            if constexpr (arguments == node_arguments::time ||
                          arguments == node_arguments::time_and_node)
                if (std::isnan(t))
                    return detail::without_time<Real>(at);
            return at(t);
        });
    return detail::access::make<second_order_system<Real>>(
        make_system(own.with_phases(phases), terms));
}

} // namespace cia_odeint

#endif
