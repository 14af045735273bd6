#ifndef CIA_ODEINT_DELAY_DELAY_HISTORY_HPP
#define CIA_ODEINT_DELAY_DELAY_HISTORY_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

namespace cia_odeint {

struct delay_options {
    /// Of the history's interpolation. An adaptive stepper needs it: repeat the stepper's own.
    double tolerance = 0;
    /// The state before the start. If it is empty, the initial state has always held.
    std::function<double(double t, std::size_t node, std::size_t component)> before = nullptr;
    bool rounded = false; ///< Rounds each delay to whole steps, which must then be fixed.
    double max_bytes = 0; ///< That the history may take; 0 stands for the machine's memory.
};

namespace detail {

template <class Real>
class history_data;

/// What a stepper made of one try.
template <class Real>
struct attempt {
    state_view<Real> x;
    bool succeeded;
    double next; ///< The step that it proposes.
};

/// Steps the state in place. If it must start `afresh`, derivatives that it has kept are stale.
template <class Real>
using attempt_function =
    function_ref<attempt<Real>(const network_system<Real>& system, double dt, bool afresh)>;

struct step_method {
    std::size_t order;
    bool is_adaptive;
};

struct step_outcome {
    double taken; ///< 0 if it was rejected.
    double next;
};

} // namespace detail

/// The past of one run of a system with delays. Copies share it.
template <class Real = double>
class delay_history {
public:
    explicit delay_history(delay_options options = {});

    /// Forgets the run, so that the next step may start one at any time and of any system.
    void restart() const;
    std::size_t bytes() const;

    /// All that the run needs to go on, for a checkpoint.
    std::vector<double> save() const;
    /// The next step goes on from what `save` gave, for the same system, stepper and options.
    void restore(std::vector<double> saved) const;

private:
    friend struct detail::access;

    std::shared_ptr<detail::history_data<Real>> data_;
};

namespace detail {

/// One try of a step of at most `dt`. A rejected one leaves the state and the history as they were.
template <class Real>
step_outcome delayed_step(const delay_history<Real>& history, const network_system<Real>& system,
                          const state_view<Real>& x, double t, double dt, step_method method,
                          attempt_function<Real> advance);

} // namespace detail

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/delay/impl/delay_history.ipp>
#endif

#endif
