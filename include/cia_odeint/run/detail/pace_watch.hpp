#ifndef CIA_ODEINT_RUN_DETAIL_PACE_WATCH_HPP
#define CIA_ODEINT_RUN_DETAIL_PACE_WATCH_HPP

#include <cia_odeint/run/detail/fastest_rate.hpp>
#include <cia_odeint/run/detail/notes.hpp>
#include <cia_odeint/run/run_settings.hpp>
#include <cia_odeint/text/detail/time_dependence.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Warns, once, of adaptive steps so short that a run will be long, and names the likely cause. It
/// looks whenever the number of steps has doubled, and judges by the steps since it last looked.
class pace_watch {
public:
    pace_watch(const run_system& system, const run_settings& settings, bool is_implicit,
               const run_state& x, double t)
        : system_(system), settings_(settings), is_implicit_(is_implicit), from_(t),
          first_size_(largest_of(x)) {}

    /// After each step, with the tries that it took.
    void step(const run_state& x, double t, std::size_t tries, note_function note) {
        tries_ += tries;
        if (++steps_ < stretch_ || has_warned_)
            return;
        const double step = (t - std::exchange(from_, t)) / to_double(steps_);
        const double left = (settings_.t_end - t) / step;
        const bool is_rough = 20 * std::exchange(tries_, 0) > 21 * steps_;
        const double size = largest_of(x);
        const bool runs_away = size > (first_size_ > 0 ? 100 * first_size_ : 1000) &&
                               size > 1.5 * size_ && step < step_ / 1.3;
        const bool is_first = step_ == 0;
        const bool recovers = step > 2 * step_;
        stretch_ += is_first ? 0 : stretch_;
        steps_ = 0;
        size_ = size;
        step_ = step;
        if (recovers || left < 2e4)
            return;
        const double share = is_implicit_ ? 0 : step * rate_estimate(system_.drift, x, t)(0, 0);
        std::string cause;
        if (runs_away)
            cause =
                "The state has grown to " + briefly(size) + ", so the solution seems to run away";
        else if (share > 1.5 && left > 1e6)
            cause =
                "The system seems stiff: large weights may want a smaller K or a normalisation, "
                "and a small network the stepper rosenbrock4";
        else if ((is_rough || !may_turn_fast()) && !is_implicit_ && share < 0.02)
            cause =
                message("The equations seem to jump or kink, as at a hard cut-off, and each such "
                        "place costs many steps; a looser ",
                        settings_.spelled("tolerance"), " or fixed steps are faster");
        else if (left > 1e8)
            cause = "The model is far faster than the run is long";
        has_warned_ = !cause.empty();
        if (has_warned_)
            note(message("warning: at t = ", briefly(t), " the steps are ", briefly(step),
                         " long, so about ", briefly(left), " more are needed. ", cause));
    }

private:
    /// A drive or a phase may be fast without the Jacobian showing it.
    bool may_turn_fast() const {
        const std::vector<bool>& is_phase = layout_of(system_.drift).is_phase;
        return layout_of(system_.drift)
            .holds_anywhere(!system_.timing || system_.timing->variants() > 0 ||
                            std::count(is_phase.begin(), is_phase.end(), true) > 0);
    }

    /// Phases may grow for ever.
    double largest_of(const run_state& x) const {
        const std::vector<double> sizes = component_sizes(x);
        double largest = 0;
        for (std::size_t c = 0; c < x.dimension(); ++c)
            largest = std::max(largest, layout_of(system_.drift).is_phase[c] ? 0 : sizes[c]);
        return largest;
    }

    const run_system& system_;
    const run_settings& settings_;
    bool is_implicit_;
    double from_;
    double first_size_;
    std::size_t stretch_ = 1000;
    std::size_t steps_ = 0; // Of this stretch,
    std::size_t tries_ = 0;
    double step_ = 0; // and of the one before.
    double size_ = 0;
    bool has_warned_ = false;
};

} // namespace cia_odeint::detail

#endif
