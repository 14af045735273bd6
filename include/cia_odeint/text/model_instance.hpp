#ifndef CIA_ODEINT_TEXT_MODEL_INSTANCE_HPP
#define CIA_ODEINT_TEXT_MODEL_INSTANCE_HPP

#include <cia_odeint/delay/delay.hpp>
#include <cia_odeint/stepper/stochastic.hpp>
#include <cia_odeint/stepper/with_delays.hpp>
#include <cia_odeint/stepper/with_resets.hpp>
#include <cia_odeint/text/text_model.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace cia_odeint {

struct instance_options {
    std::uint64_t seed = 0; ///< For the draws, and for the noise of `stepper()`.
    /// For the sums that have to be fitted. At 0 those are summed link by link.
    double tolerance = 1e-6;
    summation method = summation::automatic;
    link_function lengths = nullptr; ///< For a model that reads `length`; see `link_lengths`.
    /// Sums delayed terms as version 1.1 did, so that a history which that saved can go on. Their
    /// fits are then relative to their largest values, and not to each row.
    bool delays_as_in_1_1 = false;
};

namespace detail {

class time_dependence;

template <class Real>
struct instance_data {
    network_system<Real> drift;
    network_system<Real> noise;
    network_system<Real> resets;
    bool has_noise;
    bool has_resets;
    std::uint64_t seed;
    std::function<std::vector<Real>()> initial;
    std::function<std::vector<double>(const state_view<const Real>&, const state_layout&, double)>
        observe;
    std::shared_ptr<const time_dependence> timing;          // Of the equations,
    std::shared_ptr<const time_dependence> reset_timing;    // of the resets,
    std::shared_ptr<const time_dependence> observed_timing; // and of what is observed.
};

template <class Real>
instance_data<Real> instantiate(const text_model& model, const network& links,
                                const instance_options& options);

} // namespace detail

/// A model on a network, with its values drawn and its sums split. Copies share their data.
template <class Real = double>
class model_instance {
public:
    /// Throws model_error for a value that turns out not to be finite.
    model_instance(const text_model& model, const network& links,
                   const instance_options& options = {})
        : data_(std::make_shared<detail::instance_data<Real>>(
              detail::instantiate<Real>(model, links, options))) {}

    /// For any of odeint's steppers. Those would leave out noise and resets, so it throws if the
    /// model has either.
    const network_system<Real>& system() const {
        if (has_noise() || has_resets())
            detail::fail(
                "this model has ", has_noise() ? "noise" : "resets",
                ", which a plain stepper would leave out; integrate drift() with stepper()");
        return drift();
    }

    /// The equations alone.
    const network_system<Real>& drift() const { return data_->drift; }

    /// Whether any amplitude can differ from 0, with these parameters.
    bool has_noise() const { return data_->has_noise; }
    bool has_resets() const { return data_->has_resets; }
    /// For `euler_maruyama` and `stochastic_heun`.
    state_noise<calculus::ito, Real> noise() const { return {data_->noise}; }
    /// For `with_resets`.
    const network_system<Real>& resets() const { return data_->resets; }

    /// Heun's method with the model's noise, resets and delays, for fixed steps of `drift()`.
    template <class State = network_state<Real>>
    auto stepper() const {
        const stochastic_heun<State> heun(noise(), data_->seed);
        return with_delays(has_resets() ? with_resets(heun, resets()) : resetting_stepper(heun));
    }

    network_state<Real> initial_state() const { return make_state(drift(), data_->initial()); }

    /// The values of `text_model::observables()`.
    template <class State>
    std::vector<double> observe(const State& x, double t) const {
        return data_->observe(detail::view_of(x), detail::layout_of(drift()), t);
    }

private:
    friend struct detail::access;

    std::shared_ptr<const detail::instance_data<Real>> data_;
};

/// Each node's value of a parameter, or its initial value of a state, as an instance would draw it.
std::vector<double> node_values(const text_model& model, const std::string& name,
                                const network& links, std::uint64_t seed = 0);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/text/impl/model_instance.ipp>
#endif

#endif
