#ifndef CIA_ODEINT_DELAY_DETAIL_HISTORY_DATA_HPP
#define CIA_ODEINT_DELAY_DETAIL_HISTORY_DATA_HPP

#include <cia_odeint/delay/detail/history_sampler.hpp>
#include <cia_odeint/delay/detail/saved_history.hpp>
#include <cia_odeint/delay/detail/step_polynomial.hpp>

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
/// Up to order 2 it takes one sample of each step's start, and one of a stage that looks into its
/// own step. Beyond that it samples a polynomial through the step, and repeats a step that looks
/// into itself until it has settled.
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
        double length = dt;
        while (!kinks_.empty() && kinks_.back() <= at_.clock + 1e-9 * dt) {
            kinks_.pop_back();
            is_stale_ = true;
        }
        if (!kinks_.empty() && kinks_.back() - at_.clock < dt * (1 - 1e-8))
            length = kinks_.back() - at_.clock;
        timeline& line = record_->line;
        const bool is_on_grid = std::abs(length - line.grid) <= 1e-9 * line.grid;
        length_ = is_on_grid ? line.grid : length;
        user_length_ = length;

        step_outcome outcome{length, dt};
        if (line.degree == 1) {
            line.ends.push_back(at_.clock);
            sampler().record(x.values, line.end_count() - 1, at_.clock);
            settled_ = line.end_count();
            advance(*bound_, dt, false);
        } else {
            outcome = step_by_polynomial(x, advance);
            if (outcome.taken == 0)
                return outcome;
            settled_ = line.end_count();
            outcome.next = length < dt ? std::max(outcome.next, dt) : outcome.next;
        }
        line.is_even = line.is_even && is_on_grid;
        at_.clock = clock_after();
        at_.time = t + length;
        at_.ends = settled_;
        ++at_.steps;
        return outcome;
    }

    void restart() {
        record_.reset();
        saved_.clear();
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
        if (line.degree == 1) {
            record_->line.keep_ends(settled_);
            if (looks_ahead(share * length_)) {
                line.ends.push_back(line.now);
                sampler().record(call.x, settled_, at_.clock);
            }
            if (line.is_even && (share == 0 || (share == 1 && length_ == line.grid)))
                line.sample = settled_ - (share == 0 ? 1 : 0);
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

    history_sampler<Real> sampler() {
        return {*record_, layout(), state_layout_ != nullptr ? *state_layout_->order : users_,
                options_};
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
        } else if (data != system_ || method.is_adaptive != is_adaptive_ ||
                   degree_for(method) != record_->line.degree) {
            fail("this history is of another system or stepper. To change a strength within a run, "
                 "make it a function of time");
        }
        if (!goes_on())
            fail("the history has come from t = ", at_.origin, " to ", at_.time,
                 ", so a step cannot start at ", t, "; to begin anew, call history().restart()");
        at_.time = t;
        record_->line.keep_ends(at_.ends);
        record_->forget_before(at_.clock);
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
        record_.reset(); // Its memories refer to the old system.
        system_ = system;
        is_adaptive_ = method.is_adaptive;
        is_stale_ = true;
        bound_ = access::make<network_system<Real>>(std::make_shared<system_data<Real>>(
            system->place, system->dynamics, system->inputs, system->added, this));
        layout().scope->together([&] { record_.emplace(*system, options_.max_bytes); });
        timeline& line = record_->line;
        line.degree = degree_for(method);
        line.grid = is_adaptive_ ? 0 : dt;
        line.rounds = options_.rounded;
        kinks_ = is_adaptive_ ? record_->delays.kinks() : std::vector<double>();
        at_ = {t, t};
        if (!saved_.empty()) {
            at_ = load_history(*record_, saved_);
            saved_.clear();
            return;
        }
        if (!is_adaptive_)
            layout().scope->together([&] { record_->reserve_grid(); });
        sampler().record_before(x.values, t);
        at_.ends = line.end_count();
    }

    /// The error that one entry of the state may have.
    double allowed(std::size_t entry, double tolerance) const {
        const double size = std::abs(static_cast<double>(polynomial_.start[entry]));
        const bool is_phase = layout().is_phase[entry % layout().dimension()];
        return tolerance * (1 + (is_phase ? std::min(size, 3.0) : size)) + 100 * epsilon * size;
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
        const double tolerance = sampler().tolerance();
        double error = 0;
        for (int pass = 0; pass < 2 && record_->line.degree == highest_degree; ++pass)
            error = polynomial_.refine(
                derivative, [&](std::size_t entry) { return allowed(entry, tolerance); });
        return is_adaptive_ ? sampler().largest_anywhere(error) : 0;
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
        double piece_length = at_.piece_length;
        double first_change = 0;
        const double tolerance = sampler().tolerance();
        for (int round = 0;; ++round) {
            const attempt<Real> tried =
                advance(*bound_, user_length_, std::exchange(is_stale_, false));
            x = tried.x;
            if (!tried.succeeded)
                return {0, tried.next};
            double change = 0;
            for (std::size_t i = 0; round > 0 && i < x.size; ++i)
                change = std::max(
                    change, std::abs(static_cast<double>(x.values[i] - polynomial_.end()[i])) /
                                allowed(i, tolerance));
            change = round > 0 ? sampler().largest_anywhere(change) : HUGE_VAL;
            first_change = round == 1 ? change : first_change;
            const bool is_settled =
                !looks_ahead(length_) || change <= 1 ||
                (!is_adaptive_ && round == most_rounds && change < first_change);
            if (!is_settled && round == most_rounds) {
                if (!is_adaptive_)
                    fail("at t = ", at_.time, " the step ", length_,
                         " is too long for a coupling this strong with a delay of ",
                         record_->delays.least);
                return {0, length_ / 2};
            }
            const double error = fit_polynomial(x.values);
            const double limit = length_ * std::clamp(0.9 * std::pow(error, -0.2), 0.2, 5.0);
            if (error > 1 && (is_settled || std::isinf(error)))
                return {0, limit};
            record_->line.keep_ends(at_.ends);
            if (clock_after() > at_.clock)
                piece_length =
                    sampler().record_pieces(at_.clock, clock_after(), piece_length, at_.clock,
                                            [&](double share) { return polynomial_.at(share); });
            if (is_settled) {
                at_.piece_length = piece_length;
                return {user_length_, std::min(tried.next, limit)};
            }
            undo();
        }
    }

    delay_options options_;
    std::vector<double> saved_; // For the next step to go on from.
    std::shared_ptr<const system_data<Real>> system_;
    std::optional<network_system<Real>> bound_; // The same, with this history.
    std::optional<run_record<Real>> record_;
    bool is_adaptive_ = false;
    std::vector<double> kinks_;
    run_progress at_;
    bool is_stale_ = false; // Whether the stepper's last derivative is not that of the present.

    // Of the step that is being tried.
    const state_layout* state_layout_ = nullptr; // If the state has one of its own.
    bool is_share_ = false;
    double length_ = 0;
    double user_length_ = 0;  // The same, but for rounding.
    std::size_t settled_ = 0; // The timeline's ends, without that of a stage.
    step_polynomial<Real> polynomial_;
    node_order users_;
};

} // namespace cia_odeint::detail

#endif
