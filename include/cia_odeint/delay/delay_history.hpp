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
    double next;                       ///< The step that it proposes.
    const Real* before_jump = nullptr; ///< The state before the resets, if there are any.
};

/// Steps the state in place. If it must start `afresh`, derivatives that it has kept are stale.
template <class Real>
using attempt_function =
    function_ref<attempt<Real>(const network_system<Real>& system, double dt, bool afresh)>;

struct step_method {
    std::size_t order = 0;
    bool is_adaptive = false;
    bool has_resets = false;
    bool is_dense = false; ///< Then a run may go on from within its last step.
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

template <class Real>
bool needs_history(const delay_history<Real>& history, const network_system<Real>& system);

/// One try of a step of at most `dt`. A rejected one leaves the state and the history as they were.
template <class Real>
step_outcome delayed_step(const delay_history<Real>& history, const network_system<Real>& system,
                          const state_view<Real>& x, double t, double dt, step_method method,
                          attempt_function<Real> advance);

/// From its next step on, the history also keeps the states, as far back as `reach`. `earlier` is
/// empty, or is what `kept_states` gave; a run then starts from that past.
template <class Real>
void keep_states(const delay_history<Real>& history, double reach,
                 const std::vector<double>& earlier);

template <class Real>
std::vector<double> kept_states(const delay_history<Real>& history);

/// Says that the derivative jumps at the present time, so that later steps end on its echoes.
template <class Real>
void note_switch(const delay_history<Real>& history);

/// On any process; 0 without delays.
template <class Real>
double longest_delay(const network_system<Real>& system);

} // namespace detail

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/delay/impl/delay_history.ipp>
#endif

#endif
