#ifndef CIA_ODEINT_STEPPER_STOCHASTIC_HPP
#define CIA_ODEINT_STEPPER_STOCHASTIC_HPP

#include <cia_odeint/detail/normal_noise.hpp>
#include <cia_odeint/state/parallel_algebra.hpp>
#include <cia_odeint/stepper/detail/step_counter.hpp>

#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <boost/numeric/odeint/util/resizer.hpp>
#include <boost/numeric/odeint/util/state_wrapper.hpp>
#include <boost/numeric/odeint/util/unwrap_reference.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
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

    /// Without noise. With it, both methods converge strongly with order 1.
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
        resize(first_);
        latest_evaluation().nodes = 0;
        f(x, first_.m_v, t);
        parallel_algebra::for_each2(x, first_.m_v, add(dt));
        const auto view = view_of(x);
        add_noise(view, shared_->steps.next(&x), std::sqrt(std::abs(static_cast<double>(dt))));
        if constexpr (Corrected) {
            resize(second_);
            f(x, second_.m_v, t + dt);
            parallel_algebra::for_each3(
                x, first_.m_v, second_.m_v,
                [dt](value_type& sum, value_type a, value_type b) { sum += dt / 2 * (b - a); });
        }
        together(view.layout != nullptr ? view.layout->ranks.get() : nullptr, [&] {
            require_finite_values(view.values, view.size, view.layout, "state", t + dt);
        });
    }

private:
    struct stream {
        stream(std::vector<double> amplitudes, std::uint64_t key, std::uint64_t first_step)
            : noise(std::move(amplitudes)), seed(key), steps(first_step) {}

        std::vector<double> noise;
        std::uint64_t seed;
        step_counter steps;
    };

    /// An entry's noise depends on its node and component, not on where the state keeps it.
    void add_noise(const state_view<value_type>& x, std::uint64_t step, double root_of_dt) const {
        const std::vector<double>& noise = shared_->noise;
        const state_layout* layout = x.layout;
        // A plain container is laid out as the system that has just read it says. The states of
        // any other system are taken to have a component for each amplitude.
        const evaluation_note& system = latest_evaluation();
        const std::size_t width = layout != nullptr ? layout->dimension()
                                  : system.nodes > 0 && system.nodes * system.dimension == x.size
                                      ? system.dimension
                                      : noise.size();
        const std::size_t total =
            layout != nullptr && layout->ranks ? layout->ranks->total_nodes() * width : x.size;
        if (x.is_share || (x.inner > 0 && noise.size() > 1))
            fail("this noise needs a state that knows its nodes: use make_state");
        const bool by_entry = noise.size() == 1 || noise.size() == width || noise.size() == total;
        if (total % width != 0 || !(by_entry || noise.size() == total / width))
            fail(noise.size(), " noise amplitudes do not suit a state of ", total,
                 " values: give one, or one for each component, each node or each value");
        const std::size_t sharing = by_entry ? 1 : width;
        const bool in_order = layout == nullptr || (layout->order->is_identity() && !layout->ranks);
        const auto entry = [&](std::size_t i) {
            return in_order ? i : layout->name_at(i / width) * width + i % width;
        };
        parallel_ranges(x.size, 8 * x.size, [&](std::size_t first, std::size_t last) {
            for_each_normal(shared_->seed, step, first, last, entry, [&](std::size_t i, double r) {
                const double amplitude =
                    noise[noise.size() == 1 ? 0 : entry(i) / sharing % noise.size()];
                x.values[i] += static_cast<value_type>(amplitude * root_of_dt * r);
            });
        });
    }

    std::shared_ptr<stream> shared_;
    boost::numeric::odeint::state_wrapper<State> first_{};
    boost::numeric::odeint::state_wrapper<State> second_{};
};

} // namespace detail

/// Steppers for additive white noise, which model odeint's Stepper concept. A seed gives the same
/// run on any number of threads or ranks.
template <class State>
using euler_maruyama = detail::stochastic_stepper<State, false>;

template <class State>
using stochastic_heun = detail::stochastic_stepper<State, true>;

} // namespace cia_odeint

#endif
