#ifndef CIA_ODEINT_DELAY_DETAIL_HISTORY_DATA_HPP
#define CIA_ODEINT_DELAY_DETAIL_HISTORY_DATA_HPP

#include <cia_odeint/delay/detail/history_sampler.hpp>
#include <cia_odeint/delay/detail/saved_history.hpp>
#include <cia_odeint/delay/detail/step_limits.hpp>
#include <cia_odeint/delay/detail/step_tolerance.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Takes a stepper's steps on a system with delays, and keeps their history.
///
/// This is the method of steps: once x is known up to t, x' = f(x(t), x(t - D), t) is an ordinary
/// equation, which any explicit stepper can take on. The past is a polynomial of degree p on each
/// step, and adds an error of order p + 1 in the step h. See Bellen and Zennaro, Numerical Methods
/// for Delay Differential Equations (2003).
///
/// Up to order 2, p is 1. That takes one sample of each step's start, one of its end if there are
/// resets, and one of a stage that looks into its own step. Beyond that it samples a polynomial
/// through the step, which costs 2 evaluations for p = 3 and 6 for p = 5. A step with D < h needs
/// its own polynomial, so it is repeated until that has settled.
template <class Real>
class history_data final : public past<Real> {
public:
    explicit history_data(delay_options options) : options_(std::move(options)) {
        require_non_negative(options_.tolerance, "the history's tolerance");
        require_non_negative(options_.max_bytes, "the history's limit");
    }

    step_outcome step(const network_system<Real>& system, state_view<Real> x, double t, double dt,
                      step_method method, attempt_function<Real> advance) {
        if (!(dt > 0 && std::isfinite(dt) && std::isfinite(t)))
            fail("a system with delays steps forwards only, but the step is ", dt, " at t = ", t);
        begin(system, x, t, dt, method);
        is_stale_ = limits_.pass(at_.clock, dt) || is_stale_;
        const double length = limits_.limited(dt, at_.clock, record_->line);
        timeline& line = record_->line;
        const bool is_on_grid = std::abs(length - line.grid) <= 1e-9 * line.grid;
        length_ = is_on_grid ? line.grid : length;
        user_length_ = length;

        step_outcome outcome{length, dt};
        if (line.degree == 1) {
            step_linearly(x, advance);
        } else {
            outcome = step_by_polynomial(x, advance);
            if (outcome.taken == 0)
                return outcome;
            settled_ = line.end_count();
            outcome.next = length < dt ? std::max(outcome.next, dt) : outcome.next;
            trace_step(line.degree, [&](double share) { return polynomial_.at(share); });
        }
        if (!keeps_states()) // It has served the start.
            trace_.pieces.clear();
        previous_ = at_;
        line.is_even = line.is_even && is_on_grid;
        at_.clock = clock_after();
        at_.time = t + length;
        at_.ends = settled_;
        ++at_.steps;
        return outcome;
    }

    bool keeps_states() const { return reach_ > 0; }

    void keep_states(double reach, const std::vector<double>& earlier) {
        reach_ = reach;
        trace_.load(earlier);
    }

    std::vector<double> kept_states() const { return trace_.save(record_ ? at_.clock : 0); }

    void note_switch() {
        if (record_)
            limits_.add_switch(at_.clock);
    }

    void restart() {
        record_.reset();
        saved_.clear();
        trace_.pieces.clear();
    }

    double bytes() const { return record_ ? record_->bytes() : 0; }

    std::vector<double> save() { return record_ ? save_history(*record_, at_) : saved_; }

    void restore(std::vector<double> saved) {
        record_.reset();
        saved_ = std::move(saved);
    }

    void recall(const evaluation<Real>& call) override {
        timeline& line = record_->line;
        double share = (call.time - at_.time) / user_length_;
        const double blur = std::min(0.1, 4 * epsilon * (1 + std::abs(at_.time) / user_length_));
        share = std::abs(share - std::round(share)) <= blur ? std::round(share) : share;
        line.now = at_.clock + share * length_;
        line.lean = (share < 0.5 ? 1e-7 : -1e-7) * length_;
        line.sample.reset();
        if (line.holds_jumps && line.degree < highest_degree) {
            // The windows are the weights of the trapezoidal rule, or of Simpson's.
            const double at_end = line.degree == 1 ? 1.0 / 2 : 1.0 / 6;
            line.behind = length_ * (share == 0 ? 0 : share == 1 ? at_end : 0.5 - at_end);
            line.ahead = length_ * (share == 1 ? 0 : share == 0 ? at_end : 0.5 - at_end);
        }
        if (line.shares_ends()) {
            line.keep_ends(settled_);
            if (looks_ahead(share * length_)) {
                line.ends.push_back(line.now);
                sampler().record(call.x, settled_, at_.clock);
            }
            if (line.is_even && (share == 0 || (share == 1 && length_ == line.grid)))
                line.sample = settled_ - (share == 0 ? 1 : 0);
        } else if (line.degree == 1 && looks_ahead(length_)) {
            end_piece(share > 0 ? line.now : clock_after(), call.x);
        }
        record_->recall();
    }

    const Real* values_of(const node_input& input) const override {
        return record_->values_of(input)->data();
    }
    delay_memory<Real>& memory_of(const void* interaction) const override {
        return *record_->memory_of(interaction);
    }

private:
    static constexpr double epsilon = std::numeric_limits<Real>::epsilon();

    const state_layout& layout() const { return *system_->layout; }

    const node_order& order() const {
        return state_layout_ != nullptr ? *state_layout_->order : users_;
    }

    /// Features count as at least as large as the least unit that the absolute tolerances imply.
    history_sampler<Real> sampler() {
        double unit = 1;
        for (std::size_t c = 0; absolute_ != nullptr && c < layout().dimension(); ++c)
            unit = std::min(unit, std::max(absolute_[c] / options_.tolerance, 1e-200));
        return {*record_, layout(), order(), options_, unit};
    }

    double clock_after() const {
        const timeline& line = record_->line;
        return line.is_even && length_ == line.grid ? to_double(at_.steps + 1) * line.grid
                                                    : at_.clock + length_;
    }

    /// Whether an evaluation this far into the step reads the step itself.
    bool looks_ahead(double time) const {
        return time - record_->line.effective(record_->delays.least) > 1e-10 * length_;
    }

    void begin(const network_system<Real>& system, const state_view<Real>& x, double t, double dt,
               step_method method) {
        const auto& data = access::data(system);
        if (x.size != data->layout->size())
            fail("the system needs ", data->layout->size(), " values, but the state has ", x.size);
        if (data->layout->dimension() > 1 && is_by_component(x, data->layout->nodes))
            fail("with delays, a matrix state must keep each node's components together: make it "
                 "row-major, or use make_state");
        state_layout_ = x.layout;
        is_share_ = x.is_share;
        absolute_ = x.absolute_tolerances;
        const auto goes_on = [&] {
            return std::abs(t - at_.time) <= 1e-6 * dt + 16 * epsilon * std::abs(t);
        };
        // A first step that was rejected has left nothing, but the next may start from another
        // state.
        if (!record_ || (t == at_.origin && (!goes_on() || at_.steps == 0))) {
            try {
                start(data, x, t, dt, method);
            } catch (...) {
                record_.reset();
                throw;
            }
        } else if (data != system_ || method.is_adaptive != method_.is_adaptive ||
                   degree_for(method) != degree_for(method_)) {
            fail("this history is of another system or stepper. To change a strength within a run, "
                 "make it a function of time");
        }
        if (!goes_on() && method_.is_dense && previous_ && t > previous_->time && t < at_.time)
            rewind(t);
        if (!goes_on())
            fail("the history has come from t = ", at_.origin, " to ", at_.time,
                 ", so a step cannot start at ", t, "; to begin anew, call history().restart()");
        at_.time = t;
        previous_.reset();
        if (at_.steps == 1 && std::exchange(doubts_grid_, false) && dt == record_->line.grid)
            layout().scope->together([&] { record_->reserve_grid(); });
        record_->line.keep_ends(at_.ends);
        record_->forget_before(at_.clock);
    }

    /// Cuts the last step short, for a run that has stopped within it.
    void rewind(double t) {
        const double length = t - previous_->time;
        record_->line.is_even = false;
        if (record_->line.degree > 1) {
            record_->line.keep_ends(previous_->ends);
            record_step(previous_->clock, previous_->clock + length, at_.clock - previous_->clock);
            at_.ends = record_->line.end_count();
        }
        at_.clock = previous_->clock + length;
        at_.time = t;
        is_stale_ = true;
    }

    static std::size_t degree_for(step_method method) {
        return method.is_adaptive || method.order > 4 ? 5 : method.order > 2 ? 3 : 1;
    }

    void start(const std::shared_ptr<const system_data<Real>>& system, const state_view<Real>& x,
               double t, double dt, step_method method) {
        if (method.is_adaptive && options_.rounded)
            fail("delays can be rounded to whole steps only if the steps are fixed");
        if (method.is_adaptive && options_.tolerance == 0)
            fail("an adaptive stepper with delays needs a tolerance for its history, as in "
                 "with_delays(stepper, {1e-8})");
        if (record_) // A first step was rejected, or this is another run.
            trace_.pieces.resize(at_.steps == 0 ? trace_.pieces.size() : 0);
        record_.reset(); // Its memories refer to the old system.
        system_ = system;
        method_ = method;
        doubts_grid_ = false;
        previous_.reset();
        is_stale_ = true;
        bound_ = access::make<network_system<Real>>(std::make_shared<system_data<Real>>(
            system->place, system->dynamics, system->inputs, system->added, this));
        layout().scope->together([&] { record_.emplace(*system, options_.max_bytes); });
        timeline& line = record_->line;
        line.degree = degree_for(method);
        line.grid = method_.is_adaptive ? 0 : dt;
        line.rounds = options_.rounded;
        // Euler's step stands for all its time, so a line across the jump serves it exactly.
        line.holds_jumps = method.has_resets && method.order > 1;
        limits_ = method_.is_adaptive ? step_limits(record_->delays) : step_limits();
        at_ = {t, t};
        layout().scope->together([&] { trace_.require_size(x.size); });
        if (!saved_.empty()) {
            at_ = load_history(*record_, saved_);
            saved_.clear();
            trace_.shift(at_.clock);
            return;
        }
        begin_past(x, t);
        at_.ends = line.end_count();
    }

    void begin_past(const state_view<Real>& x, double t) {
        timeline& line = record_->line;
        const double longest = record_->delays.most;
        // A first step may be far shorter than the rest, as `integrate_times` takes it. So one that
        // would make a huge history counts as the grid only if the second is as short.
        const bool is_huge =
            longest > 1e6 * line.grid && (!options_.before || record_->bytes_on_grid() > 1e9);
        doubts_grid_ = !method_.is_adaptive && trace_.pieces.empty() &&
                       layout().holds_anywhere(is_huge || !record_->has_room_for_grid());
        line.is_even = !doubts_grid_;
        if (!method_.is_adaptive && !doubts_grid_)
            layout().scope->together([&] { record_->reserve_grid(); });
        if (!trace_.pieces.empty())
            return sampler().record_before(trace_);
        const double coarse = options_.before ? longest / 16384 : longest;
        sampler().record_before(x.values, t, std::max(line.grid, doubts_grid_ ? coarse : 0));
        if (keeps_states())
            trace_.add<Real>(-std::numeric_limits<double>::max(), 0, 0, reach_, order(),
                             layout().nodes, layout().dimension(),
                             [&](double) { return x.values; });
    }

    void trace_step(std::size_t degree, function_ref<const Real*(double share)> state_at) {
        if (keeps_states())
            trace_.add(at_.clock, clock_after(), degree, reach_, order(), layout().nodes,
                       layout().dimension(), state_at);
    }

    void step_linearly(const state_view<Real>& x, attempt_function<Real> advance) {
        timeline& line = record_->line;
        if (line.shares_ends())
            line.ends.push_back(at_.clock);
        settled_ = line.end_count();
        sampler().record(x.values, line.first_sample(settled_ - 1), at_.clock);
        if (keeps_states())
            polynomial_.start.assign(x.values, x.values + x.size);
        const attempt<Real> tried = advance(*bound_, user_length_, false);
        const Real* end = line.holds_jumps ? tried.before_jump : tried.x.values;
        if (line.holds_jumps) {
            end_piece(clock_after(), end);
            settled_ = line.end_count();
        }
        trace_step(1, [&](double share) { return share == 0 ? polynomial_.start.data() : end; });
    }

    /// Ends the step's own line, which has its first sample.
    void end_piece(double clock, const Real* x) {
        timeline& line = record_->line;
        line.keep_ends(settled_);
        line.ends.push_back(clock);
        sampler().record(x, line.first_sample(settled_ - 1) + 1, at_.clock);
    }

    /// Samples the polynomial of the step that began at `from`, and has this length.
    void record_step(double from, double to, double length) {
        if (to > from)
            sampler().record_pieces(
                to, from, [&](double time) { return polynomial_.at((time - from) / length); });
    }

    step_tolerance<Real> tolerance() {
        return {polynomial_, layout(), sampler().tolerance(), absolute_};
    }

    /// Returns its error, over the one allowed.
    double fit_polynomial(const Real* end) {
        const auto derivative = [&](const Real* x, Real* dxdt, double share) {
            const state_view<const Real> in{x, layout().size(), state_layout_, nullptr, 0, 0, false,
                                            0, is_share_};
            const state_view<Real> out{dxdt, layout().size(), state_layout_};
            access::data(*bound_)->evaluate(wanted_result::derivative, in, in, out,
                                            at_.time + share * user_length_);
        };
        polynomial_.fit_cubic(end, length_, derivative);
        double error = 0;
        for (const double from_middle : {0.1, 0.3})
            if (record_->line.degree == highest_degree)
                error = polynomial_.refine(derivative, from_middle, tolerance());
        return method_.is_adaptive ? sampler().largest_anywhere(error) : 0;
    }

    step_outcome step_by_polynomial(state_view<Real>& x, attempt_function<Real> advance) {
        polynomial_.start.assign(x.values, x.values + x.size);
        const auto undo = [&] {
            std::copy(polynomial_.start.begin(), polynomial_.start.end(), x.values);
            is_stale_ = true;
        };
        try {
            const step_outcome outcome = settle(x, advance, undo);
            if (outcome.taken == 0)
                undo();
            return outcome;
        } catch (...) {
            undo();
            throw;
        }
    }

    step_outcome settle(state_view<Real>& x, attempt_function<Real> advance,
                        function_ref<void()> undo) {
        constexpr int most_rounds = 12;
        double first_change = 0;
        for (int round = 0;; ++round) {
            const attempt<Real> tried =
                advance(*bound_, user_length_, std::exchange(is_stale_, false));
            x = tried.x;
            if (!tried.succeeded)
                return {0, tried.next};
            const Real* end = tried.before_jump != nullptr ? tried.before_jump : x.values;
            const double change =
                round > 0 ? sampler().largest_anywhere(tolerance().change_of(end)) : HUGE_VAL;
            first_change = round == 1 ? change : first_change;
            // Fixed steps go on until each component has settled beside its own size, if it can.
            const bool is_fine = method_.is_adaptive || round == most_rounds ||
                                 (change <= 1 && sampler().largest_anywhere(
                                                     tolerance().relative_change_of(end)) <= 1);
            const bool is_settled =
                !looks_ahead(length_) || (change <= 1 && is_fine) ||
                (!method_.is_adaptive && round == most_rounds && change < first_change);
            if (!is_settled && round == most_rounds) {
                if (!method_.is_adaptive)
                    fail("at t = ", at_.time, " the step ", length_,
                         " is too long for a coupling this strong with a delay of ",
                         record_->delays.least);
                return {0, length_ / 2};
            }
            const double error = fit_polynomial(end);
            if (end != x.values)
                polynomial_.straighten(x.values);
            const double limit = length_ * std::clamp(0.9 * std::pow(error, -0.2), 0.2, 5.0);
            if (error > 1 && (is_settled || std::isinf(error)))
                return {0, limit};
            record_->line.keep_ends(at_.ends);
            record_step(at_.clock, clock_after(), clock_after() - at_.clock);
            if (is_settled)
                return {user_length_, std::min(tried.next, limit)};
            undo();
        }
    }

    delay_options options_;
    std::vector<double> saved_; // For the next step to go on from.
    std::shared_ptr<const system_data<Real>> system_;
    std::optional<network_system<Real>> bound_; // The same, with this history.
    std::optional<run_record<Real>> record_;
    step_method method_;
    bool doubts_grid_ = false; // Until the second step.
    step_limits limits_;
    state_trace trace_;
    double reach_ = 0; // Of the trace.
    run_progress at_;
    std::optional<run_progress> previous_; // While the polynomial is that of the last step.
    bool is_stale_ = false; // Whether the stepper's last derivative is not that of the present.

    // Of the step that is being tried.
    const state_layout* state_layout_ = nullptr; // If the state has one of its own.
    const double* absolute_ = nullptr;           // Likewise, its absolute tolerances.
    bool is_share_ = false;
    double length_ = 0;
    double user_length_ = 0;  // The same, but for rounding.
    std::size_t settled_ = 0; // The timeline's ends, without that of a stage.
    step_polynomial<Real> polynomial_;
    node_order users_;
};

} // namespace cia_odeint::detail

#endif
