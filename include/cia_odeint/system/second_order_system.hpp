#ifndef CIA_ODEINT_SYSTEM_SECOND_ORDER_SYSTEM_HPP
#define CIA_ODEINT_SYSTEM_SECOND_ORDER_SYSTEM_HPP

#include <cia_odeint/system/network_system.hpp>

#include <cmath>
#include <cstddef>
#include <type_traits>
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

} // namespace detail

/// q'' = F(q), for odeint's symplectic steppers and `velocity_verlet`. The force sees neither
/// velocities nor the time, so it cannot hold friction.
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

/// q_m'' = f_m(q_m) + the terms, from `f(q)` or `f(q, node)`. `phases` lists the components of q
/// that are angles.
template <std::size_t Dimension = 1, class Real, class F>
second_order_system<Real> make_second_order_system(F f, const term<Real>& terms,
                                                   const std::vector<std::size_t>& phases = {}) {
    using state = detail::node_state<Dimension, Real>;
    constexpr bool by_node = std::is_invocable_v<const F&, const state&, std::size_t>;
    static_assert(by_node || std::is_invocable_v<const F&, const state&>,
                  "a node's own force is called as f(q) or f(q, node)");
    const auto own = make_dynamics<Dimension, Real>(
        [f = std::move(f)](const state& q, Real /*t*/, [[maybe_unused]] std::size_t node) {
            if constexpr (by_node)
                return f(q, node);
            else
                return f(q);
        });
    return detail::access::make<second_order_system<Real>>(
        make_system(own.with_phases(phases), terms));
}

} // namespace cia_odeint

#endif
