#ifndef CIA_ODEINT_DELAY_IMPL_DELAY_HISTORY_IPP
#define CIA_ODEINT_DELAY_IMPL_DELAY_HISTORY_IPP

#include <cia_odeint/delay/delay_history.hpp>
#include <cia_odeint/delay/detail/history_data.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

template <class Real>
delay_history<Real>::delay_history(delay_options options)
    : data_(std::make_shared<detail::history_data<Real>>(std::move(options))) {}

template <class Real>
void delay_history<Real>::restart() const {
    data_->restart();
}

template <class Real>
std::size_t delay_history<Real>::bytes() const {
    return static_cast<std::size_t>(data_->bytes());
}

template <class Real>
std::vector<double> delay_history<Real>::save() const {
    return data_->save();
}

template <class Real>
void delay_history<Real>::restore(std::vector<double> saved) const {
    data_->restore(std::move(saved));
}

namespace detail {

template <class Real>
bool needs_history(const delay_history<Real>& history, const network_system<Real>& system) {
    return system.has_delays() || access::data(history)->keeps_states();
}

template <class Real>
step_outcome delayed_step(const delay_history<Real>& history, const network_system<Real>& system,
                          const state_view<Real>& x, double t, double dt, step_method method,
                          attempt_function<Real> advance) {
    if (needs_history(history, system))
        return access::data(history)->step(system, x, t, dt, method, advance);
    const attempt<Real> tried = advance(system, dt, false);
    return {tried.succeeded ? dt : 0, tried.next};
}

template <class Real>
void keep_states(const delay_history<Real>& history, double reach,
                 const std::vector<double>& earlier) {
    access::data(history)->keep_states(reach, earlier);
}

template <class Real>
std::vector<double> kept_states(const delay_history<Real>& history) {
    return access::data(history)->kept_states();
}

template <class Real>
void note_switch(const delay_history<Real>& history) {
    access::data(history)->note_switch();
}

template <class Real>
double longest_delay(const network_system<Real>& system) {
    double longest = 0;
    const distribution& scope = *layout_of(system).scope;
    if (system.has_delays())
        scope.together([&] {
            longest = run_record<Real>(*access::data(system), 0).delays.most;
            scope.max(&longest, 1);
        });
    return longest;
}

} // namespace detail

} // namespace cia_odeint

#endif
