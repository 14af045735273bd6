#ifndef CIA_ODEINT_STEPPER_WITH_DELAYS_HPP
#define CIA_ODEINT_STEPPER_WITH_DELAYS_HPP

#include <cia_odeint/delay/delay_history.hpp>
#include <cia_odeint/stepper/detail/bounded_step.hpp>
#include <cia_odeint/stepper/detail/has_memory.hpp>
#include <cia_odeint/stepper/with_resets.hpp>

#include <boost/numeric/odeint/integrate/max_step_checker.hpp>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>

#include <cmath>
#include <cstddef>
#include <type_traits>
#include <utility>

namespace cia_odeint {

namespace detail {

template <class Stepper>
class delayed_stepper_base {
public:
    using state_type = typename Stepper::state_type;
    using deriv_type = typename Stepper::deriv_type;
    using value_type = typename Stepper::value_type;
    using time_type = typename Stepper::time_type;
    using real = real_of<state_type>;

    delayed_stepper_base(Stepper inner, delay_history<real> past)
        : inner_(std::move(inner)), history_(std::move(past)) {}

    const delay_history<real>& history() const { return history_; }

    /// Makes the inner stepper forget its derivatives. The history stays.
    void reset() {
        if constexpr (has_memory<Stepper>)
            inner_.reset();
    }

protected:
    /// `advance(system, dt)` steps x, proposes the next `dt`, and says whether it succeeded. With
    /// resets it sets `before_jump_`.
    template <class System, class Advance>
    step_outcome step(const System& system, state_type& x, time_type t, time_type dt,
                      step_method method, Advance advance) {
        static_assert(
            std::is_convertible_v<const System&, const network_system<real>&>,
            "with_delays steps a network_system of the state's precision, and no wrapper of one");
        const auto once = [&](const network_system<real>& bound, double length, bool afresh) {
            if (afresh)
                reset();
            auto next = static_cast<time_type>(length);
            const bool succeeded = advance(bound, next);
            return attempt<real>{view_of(x), succeeded, static_cast<double>(next), before_jump_};
        };
        return delayed_step<real>(history_, system, view_of(x), static_cast<double>(t),
                                  static_cast<double>(dt), method, once);
    }

    Stepper& inner() { return inner_; }
    const Stepper& inner() const { return inner_; }

    const real* before_jump_ = nullptr;

private:
    Stepper inner_;
    delay_history<real> history_;
};

template <class Stepper>
inline constexpr bool is_resetting = false;
template <class Stepper>
inline constexpr bool is_resetting<resetting_stepper<Stepper>> = true;

template <class Stepper>
class delayed_fixed_stepper : public delayed_stepper_base<Stepper> {
    using base = delayed_stepper_base<Stepper>;

public:
    using base::base;
    using order_type = unsigned short;
    using stepper_category = boost::numeric::odeint::stepper_tag;

    order_type order() const { return this->inner().order(); }

    template <class System>
    void do_step(System system, typename base::state_type& x, typename base::time_type t,
                 typename base::time_type dt) {
        step_method method;
        method.order = order();
        if constexpr (is_resetting<Stepper>) {
            method.order = this->inner().inner_.order();
            method.has_resets = this->inner().resets_.has_value();
        }
        this->step(system, x, t, dt, method, [&](const auto& bound, auto length) {
            this->inner().do_step(bound, x, t, length);
            if constexpr (is_resetting<Stepper>)
                if (method.has_resets && needs_history(this->history(), bound))
                    this->before_jump_ = this->inner().before_jump(x);
            return true;
        });
    }

private:
    friend class resetting_stepper<delayed_fixed_stepper>;
};

template <class Stepper>
class delayed_controlled_stepper : public delayed_stepper_base<Stepper> {
    using base = delayed_stepper_base<Stepper>;

public:
    using base::base;
    using typename base::time_type;
    using stepper_category = boost::numeric::odeint::controlled_stepper_tag;

    /// A step that succeeds may end short of `t + dt`, on a kink of the solution.
    template <class System>
    boost::numeric::odeint::controlled_step_result
    try_step(System system, typename base::state_type& x, time_type& t, time_type& dt) {
        namespace odeint = boost::numeric::odeint;
        step_method method;
        method.is_adaptive = true;
        const step_outcome outcome =
            this->step(system, x, t, dt, method, [&](const auto& bound, time_type& length) {
                time_type from = t;
                return this->inner().try_step(bound, x, from, length) == odeint::success;
            });
        t += static_cast<time_type>(outcome.taken);
        dt = static_cast<time_type>(outcome.next);
        return outcome.taken > 0 ? odeint::success : odeint::fail;
    }
};

template <class Stepper>
class delayed_dense_stepper : public delayed_stepper_base<Stepper> {
    using base = delayed_stepper_base<Stepper>;

public:
    using base::base;
    using typename base::state_type;
    using typename base::time_type;
    using stepper_category = boost::numeric::odeint::dense_output_stepper_tag;

    void initialize(const state_type& x, time_type t, time_type dt) {
        x_.m_v = x;
        t_ = t;
        dt_ = dt;
    }

    template <class System>
    std::pair<time_type, time_type> do_step(System system) {
        // The inner stepper shortens a step until it succeeds, which here counts as a rejection.
        const auto advance = [&](const auto& bound, time_type& length) {
            Stepper& dense = this->inner();
            dense.initialize(x_.m_v, t_, length);
            const time_type end = t_ + length;
            const bool arrives = dense.do_step(bound).second >= end;
            length = arrives ? dense.current_time_step() : dense.current_time() - t_;
            if (arrives)
                boost::numeric::odeint::copy(dense.current_state(), x_.m_v);
            return arrives;
        };
        step_method method;
        method.order = 1;
        method.is_adaptive = !has_fixed_steps<Stepper>;
        method.is_dense = true;
        for (boost::numeric::odeint::failed_step_checker give_up_in_time;; give_up_in_time()) {
            const step_outcome outcome = this->step(system, x_.m_v, t_, dt_, method, advance);
            dt_ = static_cast<time_type>(outcome.next);
            if (outcome.taken > 0) {
                const time_type from = std::exchange(t_, this->inner().current_time());
                return {from, t_};
            }
        }
    }

    template <class Out>
    void calc_state(time_type t, Out& x) const {
        this->inner().calc_state(t, x);
    }

    const state_type& current_state() const { return x_.m_v; }
    time_type current_time() const { return t_; }
    time_type current_time_step() const { return dt_; }
    const state_type& previous_state() const { return this->inner().previous_state(); }
    time_type previous_time() const { return this->inner().previous_time(); }

private:
    boost::numeric::odeint::state_wrapper<state_type> x_{};
    time_type t_ = 0;
    time_type dt_ = 0;
};

} // namespace detail

/// The history must see a step's end both before and after its resets. So the delays go outside,
/// whichever way round the two are asked for.
template <class Stepper>
class resetting_stepper<detail::delayed_fixed_stepper<Stepper>>
    : public detail::delayed_fixed_stepper<resetting_stepper<Stepper>> {
public:
    resetting_stepper(detail::delayed_fixed_stepper<Stepper> delayed,
                      network_system<typename Stepper::value_type> resets)
        : detail::delayed_fixed_stepper<resetting_stepper<Stepper>>(
              {std::move(delayed.inner()), std::move(resets)}, delayed.history()) {}
};

/// Gives an explicit stepper a history, so that it can step systems with delays. The result is
/// fixed, controlled or dense, as the stepper is.
///
/// Its copies share the history, as odeint copies a stepper for every call. So a second call goes
/// on where the first has ended, unless it starts at the first one's start, which begins a new run.
template <class Stepper, class Real>
auto with_delays(Stepper stepper, delay_history<Real> history) {
    namespace odeint = boost::numeric::odeint;
    using category = typename Stepper::stepper_category;
    if constexpr (std::is_base_of_v<odeint::dense_output_stepper_tag, category>)
        return detail::delayed_dense_stepper<Stepper>(std::move(stepper), std::move(history));
    else if constexpr (std::is_base_of_v<odeint::controlled_stepper_tag, category>)
        return detail::delayed_controlled_stepper<Stepper>(std::move(stepper), std::move(history));
    else
        return detail::delayed_fixed_stepper<Stepper>(std::move(stepper), std::move(history));
}

/// The same with a new history.
template <class Stepper>
auto with_delays(Stepper stepper, delay_options options = {}) {
    return with_delays(
        std::move(stepper),
        delay_history<detail::real_of<typename Stepper::state_type>>(std::move(options)));
}

} // namespace cia_odeint

#endif
