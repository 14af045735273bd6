#ifndef CIA_ODEINT_STEPPER_STATE_NOISE_HPP
#define CIA_ODEINT_STEPPER_STATE_NOISE_HPP

#include <cia_odeint/system/network_system.hpp>

#include <utility>

namespace cia_odeint {

/// The two meanings of g(x) dW, which differ where g depends on x.
enum class calculus { ito, stratonovich };

/// Noise g dW whose amplitudes g depend on the state, the time and the node. They are what the
/// system `amplitudes` gives as its derivative. Each value of the state has its own W.
template <calculus Sense, class Real = double>
struct state_noise {
    network_system<Real> amplitudes;
};

template <class Real>
state_noise<calculus::ito, Real> ito_noise(network_system<Real> amplitudes) {
    return {std::move(amplitudes)};
}

template <class Real>
state_noise<calculus::stratonovich, Real> stratonovich_noise(network_system<Real> amplitudes) {
    return {std::move(amplitudes)};
}

} // namespace cia_odeint

#endif
