#ifndef CIA_ODEINT_STEPPER_WITH_RESETS_HPP
#define CIA_ODEINT_STEPPER_WITH_RESETS_HPP

#include <cia_odeint/stepper/detail/has_memory.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <boost/numeric/odeint/util/state_wrapper.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>

namespace cia_odeint {

namespace detail {
template <class Stepper>
class delayed_fixed_stepper;

/// Odeint's explicit steppers and ours name their algebra, and call a system without minding its
/// type. Any other stepper may need the very system that it was given.
template <class Stepper, class = void>
inline constexpr bool takes_any_system = false;
template <class Stepper>
inline constexpr bool takes_any_system<Stepper, std::void_t<typename Stepper::algebra_type>> = true;
} // namespace detail

/// A stepper of fixed steps that maps the state after each, as a spiking neuron's reset does.
///
/// The equations need not hold beyond a threshold, and a spike's may explode there. So a value
/// *overshoots* if a step moves it by more than half its size, and further than the reset would,
/// and the reset takes back at least half of that. The later stages of a step, and the history of
/// its delays, see such a value as it was at the start.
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

    /// It has no resets.
    explicit resetting_stepper(Stepper inner) : inner_(std::move(inner)) {}

    /// A reset is up to a step late, whatever the stepper's own order is.
    static order_type order() { return 1; }

    template <class System>
    void do_step(System system, state_type& x, time_type t, time_type dt) {
        if (!resets_)
            return inner_.do_step(system, x, t, dt);
        for (auto* temporary : {&start_, &next_})
            boost::numeric::odeint::adjust_size_by_resizeability(
                *temporary, x, typename boost::numeric::odeint::is_resizeable<state_type>::type());
        step_within_bounds(system, x, t, dt);
        (*resets_)(x, next_.m_v, t + dt);
        parallel_algebra::for_each2(
            x, next_.m_v, [](value_type& value, value_type& next) { std::swap(value, next); });
        // Its derivatives are of the states before the jump.
        if constexpr (detail::has_memory<Stepper>) {
            const auto after = detail::view_of(x);
            const bool has_jumped = !std::equal(after.values, after.values + after.size,
                                                detail::view_of(next_.m_v).values);
            if (detail::layout_of(*resets_).holds_anywhere(has_jumped))
                inner_.reset();
        }
        detail::require_finite_state(detail::view_of(x), t + dt);
    }

private:
    template <class>
    friend class detail::delayed_fixed_stepper;

    static value_type held_back(value_type start, value_type value, value_type reset) {
        const value_type move = std::abs(value - start);
        const bool is_within = move <= std::abs(start) / 2 || move <= std::abs(reset - start) ||
                               std::abs(reset - value) < move / 2;
        return is_within || reset == value ? value : start;
    }

    template <class System>
    void step_within_bounds(System& system, state_type& x, time_type t, time_type dt) {
        using function = typename boost::numeric::odeint::unwrap_reference<System>::type;
        parallel_algebra::for_each2(start_.m_v, x,
                                    [](value_type& start, value_type value) { start = value; });
        if constexpr (detail::takes_any_system<Stepper> &&
                      std::is_invocable_v<function&, const state_type&, deriv_type&, time_type>) {
            function& f = system;
            const auto bounded = [&](const state_type& stage, deriv_type& dxdt, time_type time) {
                if (time == t) {
                    f(stage, dxdt, time);
                    return;
                }
                (*resets_)(stage, next_.m_v, time);
                parallel_algebra::for_each3(
                    next_.m_v, start_.m_v, stage,
                    [](value_type& reset, value_type start, value_type value) {
                        reset = held_back(start, value, reset);
                    });
                f(std::as_const(next_.m_v), dxdt, time);
            };
            inner_.do_step(bounded, x, t, dt);
        } else {
            inner_.do_step(system, x, t, dt);
        }
    }

    /// The end of the last step, from the state x after its resets.
    const value_type* before_jump(const state_type& x) {
        parallel_algebra::for_each3(next_.m_v, start_.m_v, x,
                                    [](value_type& value, value_type start, value_type reset) {
                                        value = held_back(start, value, reset);
                                    });
        return detail::view_of(next_.m_v).values;
    }

    Stepper inner_;
    std::optional<network_system<value_type>> resets_;
    boost::numeric::odeint::state_wrapper<state_type> start_{};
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
