#ifndef CIA_ODEINT_STEPPER_WITH_RESETS_HPP
#define CIA_ODEINT_STEPPER_WITH_RESETS_HPP

#include <cia_odeint/stepper/detail/has_memory.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <boost/numeric/odeint/util/state_wrapper.hpp>

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace cia_odeint {

/// A stepper of fixed steps that maps the state after each, as a spiking neuron's reset does.
template <class Stepper>
class resetting_stepper {
public:
    using state_type = typename Stepper::state_type;
    using deriv_type = typename Stepper::deriv_type;
    using value_type = typename Stepper::value_type;
    using time_type = typename Stepper::time_type;
    using order_type = unsigned short;
    using stepper_category = boost::numeric::odeint::stepper_tag;

    static_assert(std::is_base_of_v<stepper_category, typename Stepper::stepper_category>,
                  "resets need fixed steps: pass the stepper itself, not make_controlled or "
                  "make_dense_output of it");

    resetting_stepper(Stepper inner, network_system<value_type> resets)
        : inner_(std::move(inner)), resets_(std::move(resets)) {}

    /// A reset is up to a step late, whatever the stepper's own order is.
    static order_type order() { return 1; }

    template <class System>
    void do_step(System system, state_type& x, time_type t, time_type dt) {
        namespace odeint = boost::numeric::odeint;
        inner_.do_step(system, x, t, dt);
        odeint::adjust_size_by_resizeability(next_, x,
                                             typename odeint::is_resizeable<state_type>::type());
        resets_(x, next_.m_v, t + dt);
        parallel_algebra::for_each2(
            x, next_.m_v, [](value_type& value, value_type& next) { std::swap(value, next); });
        if constexpr (detail::has_memory<Stepper>) { // Its derivatives are of the states before the
                                                     // jump.
            const auto after = detail::view_of(x);
            const bool has_jumped = !std::equal(after.values, after.values + after.size,
                                                detail::view_of(next_.m_v).values);
            if (detail::layout_of(resets_).holds_anywhere(has_jumped))
                inner_.reset();
        }
        detail::require_finite_state(detail::view_of(x), t + dt);
    }

private:
    Stepper inner_;
    network_system<value_type> resets_;
    boost::numeric::odeint::state_wrapper<state_type> next_{};
};

/// After each step, the state becomes what the system `resets` gives as its derivative. So its
/// dynamics return a node's new state, or the old one where nothing happens.
template <class Stepper>
resetting_stepper<Stepper> with_resets(Stepper stepper,
                                       network_system<typename Stepper::value_type> resets) {
    return {std::move(stepper), std::move(resets)};
}

} // namespace cia_odeint

#endif
