#ifndef CIA_ODEINT_SYSTEM_DYNAMICS_HPP
#define CIA_ODEINT_SYSTEM_DYNAMICS_HPP

#include <cia_odeint/detail/access.hpp>
#include <cia_odeint/system/detail/callable_node_function.hpp>
#include <cia_odeint/system/detail/traced_dynamics.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

/// What a node does: f_m(x_m, t) on its own, or F_m(x_m, u_m, t) with its sums u_m.
template <class Real = double>
class dynamics {
public:
    /// Marks components as phases, whose size must not loosen the error control.
    dynamics with_phases(const std::vector<std::size_t>& components) const {
        dynamics result = *this;
        for (const std::size_t component : components) {
            if (component >= data_.dimension())
                detail::fail("there is no component ", component, " in a state of dimension ",
                             data_.dimension());
            result.data_.is_phase[component] = true;
        }
        return result;
    }

private:
    friend struct detail::access;

    explicit dynamics(detail::dynamics_data<Real> data) : data_(std::move(data)) {}

    detail::dynamics_data<Real> data_;
};

namespace detail {

template <std::size_t Dimension, std::size_t Sums, class Real, class F>
dynamics<Real> dynamics_of(F f) {
    require_real<Real>();
    static_assert(Dimension > 0, "a node's state needs at least one component");
    std::shared_ptr<const node_function<Real>> function;
    if constexpr (is_vectorised<F>)
        function = traced_node_function<Real>(trace_dynamics<Dimension, Sums>(std::move(f)),
                                              Dimension, Sums);
    else
        function = std::make_shared<callable_node_function<Dimension, Sums, Real, F>>(std::move(f));
    return access::make<dynamics<Real>>(
        dynamics_data<Real>{function, std::vector<bool>(Dimension), Sums});
}

} // namespace detail

/// Node dynamics from `f(x)`, `f(x, t)`, `f(x, node)` or `f(x, t, node)`. A second parameter gets
/// the node if it is declared as a whole number, and otherwise the time. x and the result are
/// numbers if `Dimension` is 1, and `std::array`s otherwise. f is called from several threads at
/// once.
template <std::size_t Dimension = 1, class Real = double, class F>
dynamics<Real> make_dynamics(F f) {
    return detail::dynamics_of<Dimension, 0, Real>(std::move(f));
}

/// The same for a node that takes `Sums` sums over the network, and does anything with them:
/// `f(x, u)`, and then the time, the node or both. u is a number if `Sums` is 1, and a `std::array`
/// otherwise. It holds the values of the terms that `make_system` is given, one after the other.
template <std::size_t Dimension = 1, std::size_t Sums = 1, class Real = double, class F>
dynamics<Real> make_dynamics_with_sums(F f) {
    static_assert(Sums > 0, "dynamics without sums come from make_dynamics");
    return detail::dynamics_of<Dimension, Sums, Real>(std::move(f));
}

} // namespace cia_odeint

#endif
