#ifndef CIA_ODEINT_STEPPER_STOCHASTIC_HPP
#define CIA_ODEINT_STEPPER_STOCHASTIC_HPP

#include <cia_odeint/state/detail/add_noise.hpp>
#include <cia_odeint/state/parallel_algebra.hpp>
#include <cia_odeint/stepper/detail/step_counter.hpp>
#include <cia_odeint/stepper/state_noise.hpp>

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <boost/numeric/odeint/util/state_wrapper.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

/// dx = f(x, t) dt + noise dW, with an independent Wiener process for each entry of the state.
template <class State, bool Corrected>
class stochastic_stepper {
public:
    using state_type = State;
    using deriv_type = State;
    using value_type = real_of<State>;
    using time_type = value_type;
    using algebra_type = parallel_algebra;
    using order_type = unsigned short;
    using stepper_category = boost::numeric::odeint::stepper_tag;

    /// One amplitude for all components. `first_step` resumes a run after that many steps.
    explicit stochastic_stepper(double noise, std::uint64_t seed = 0, std::uint64_t first_step = 0)
        : stochastic_stepper(std::vector<double>{noise}, seed, first_step) {}

    /// An amplitude for each component of a node's state, for each node, or for each entry of the
    /// whole state. With as many nodes as components, they are for the components.
    explicit stochastic_stepper(const std::vector<double>& noise, std::uint64_t seed = 0,
                                std::uint64_t first_step = 0)
        : shared_(std::make_shared<stream>(noise, seed, first_step)) {
        require_exact_arithmetic();
        if (noise.empty())
            fail("the noise needs at least one amplitude");
        for (const double amplitude : noise)
            require_non_negative(amplitude, "the noise");
    }

    /// With amplitudes that vary, in the sense that `noise` names.
    template <calculus Sense>
    explicit stochastic_stepper(state_noise<Sense, value_type> noise, std::uint64_t seed = 0,
                                std::uint64_t first_step = 0)
        : stochastic_stepper(1.0, seed, first_step) {
        static_assert(Corrected || Sense == calculus::ito,
                      "euler_maruyama converges to Ito's solution alone; for Stratonovich's, use "
                      "stochastic_heun");
        shared_->amplitudes = std::move(noise.amplitudes);
        shared_->is_averaged = Sense == calculus::stratonovich;
    }

    /// Without noise. With it, both converge strongly with order 1, or 1/2 if it depends on the
    /// state in Ito's sense.
    static order_type order() { return Corrected ? 2 : 1; }

    /// Copies count together, as odeint copies a stepper for every call: a second call gets new
    /// noise, and a new stepper with the same seed repeats the run. The threads of an OpenMP region
    /// count apart, each from where the region began. Give other threads steppers of their own.
    std::uint64_t steps_taken() const { return shared_->steps.taken(); }

    template <class System>
    void do_step(System system, State& x, time_type t, time_type dt) {
        namespace odeint = boost::numeric::odeint;
        typename odeint::unwrap_reference<System>::type& f = system;
        const auto resize = [&](auto& temporary) {
            odeint::adjust_size_by_resizeability(temporary, x,
                                                 typename odeint::is_resizeable<State>::type());
        };
        const auto add = [](value_type factor) {
            return [factor](value_type& sum, value_type term) { sum += factor * term; };
        };
        [[maybe_unused]] const auto average = [](value_type& sum, value_type early, value_type late,
                                                 value_type step) {
            sum += step / 2 * (late - early);
        };
        const auto shake = [&](State& target) {
            const std::uint64_t step = shared_->steps.next(&x);
            if (shared_->noise.size() > 1 || shared_->noise[0] > 0)
                add_noise(view_of(target), shared_->noise,
                          std::sqrt(std::abs(static_cast<double>(dt))), shared_->seed, step);
        };
        const auto& g = shared_->amplitudes;
        resize(first_);
        latest_evaluation().nodes = 0;
        f(x, first_.m_v, t);
        if (g) {
            resize(early_);
            resize(increments_);
            (*g)(x, early_.m_v, t);
            parallel_algebra::for_each1(increments_.m_v, [](value_type& dw) { dw = 0; });
            shake(increments_.m_v);
            parallel_algebra::for_each4(
                x, first_.m_v, early_.m_v, increments_.m_v,
                [dt](value_type& sum, value_type slope, value_type amplitude, value_type dw) {
                    sum += dt * slope + amplitude * dw;
                });
        } else {
            parallel_algebra::for_each2(x, first_.m_v, add(dt));
            shake(x);
        }
        if constexpr (Corrected) {
            resize(second_);
            f(x, second_.m_v, t + dt);
            if (shared_->is_averaged) {
                resize(late_);
                (*g)(x, late_.m_v, t + dt);
                parallel_algebra::for_each4(x, early_.m_v, late_.m_v, increments_.m_v, average);
            }
            parallel_algebra::for_each3(x, first_.m_v, second_.m_v,
                                        [=](value_type& sum, value_type early, value_type late) {
                                            average(sum, early, late, dt);
                                        });
        }
        require_finite_state(view_of(x), t + dt);
    }

private:
    struct stream {
        stream(std::vector<double> amplitudes, std::uint64_t key, std::uint64_t first_step)
            : noise(std::move(amplitudes)), seed(key), steps(first_step) {}

        std::vector<double> noise;
        std::uint64_t seed;
        step_counter steps;
        std::optional<network_system<value_type>> amplitudes;
        bool is_averaged = false; // Over the step, which gives Stratonovich's solution.
    };

    std::shared_ptr<stream> shared_;
    boost::numeric::odeint::state_wrapper<State> first_{};
    boost::numeric::odeint::state_wrapper<State> second_{};
    boost::numeric::odeint::state_wrapper<State> early_{}; // The amplitudes.
    boost::numeric::odeint::state_wrapper<State> late_{};
    boost::numeric::odeint::state_wrapper<State> increments_{};
};

} // namespace detail

/// Steppers for white noise, which model odeint's Stepper concept. A seed gives the same
/// run however the work is shared out.
template <class State>
using euler_maruyama = detail::stochastic_stepper<State, false>;

template <class State>
using stochastic_heun = detail::stochastic_stepper<State, true>;

} // namespace cia_odeint

#endif
