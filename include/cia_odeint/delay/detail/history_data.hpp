#ifndef CIA_ODEINT_DELAY_DETAIL_HISTORY_DATA_HPP
#define CIA_ODEINT_DELAY_DETAIL_HISTORY_DATA_HPP

#include <cia_odeint/delay/delay_history.hpp>
#include <cia_odeint/delay/detail/run_record.hpp>
#include <cia_odeint/delay/detail/saved_numbers.hpp>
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
            record(x.values, line.dropped + line.ends.size() - 1);
            settled_ = line.dropped + line.ends.size();
            advance(*bound_, dt, false);
        } else {
            outcome = step_by_polynomial(x, advance);
            if (outcome.taken == 0)
                return outcome;
            settled_ = line.dropped + line.ends.size();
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

    std::vector<double> save() {
        if (!record_)
            return saved_;
        const timeline& line = record_->line;
        const std::size_t ends = at_.ends - line.dropped;
        std::vector<double> numbers{format,
                                    to_double(line.degree),
                                    line.grid,
                                    line.is_even ? 1.0 : 0.0,
                                    at_.origin,
                                    at_.time,
                                    at_.clock,
                                    at_.piece_length,
                                    to_double(at_.steps),
                                    to_double(line.dropped),
                                    to_double(ends)};
        numbers.insert(numbers.end(), line.ends.begin(), line.ends.begin() + to_signed(ends));
        record_->save(numbers);
        return numbers;
    }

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
            keep_ends(settled_);
            if (looks_ahead(share * length_)) {
                line.ends.push_back(line.now);
                record(call.x, settled_);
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
    static constexpr double format = 1;
    static constexpr double epsilon = std::numeric_limits<Real>::epsilon();

    /// How far the accepted steps have come.
    struct progress {
        double origin = 0; // The user's time at the start,
        double time = 0;   // and now.
        double clock = 0;  // The timeline's.
        double piece_length = HUGE_VAL;
        std::size_t steps = 0;
        std::size_t ends = 0; // Of the timeline, the dropped ones included.
    };

    const state_layout& layout() const { return *system_->layout; }
    double tolerance() const {
        return std::max(is_adaptive_ ? options_.tolerance : 0, 100 * epsilon);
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

    void keep_ends(std::size_t count) { record_->line.ends.resize(count - record_->line.dropped); }

    double largest_anywhere(double here) const {
        layout().scope->together([&] { layout().scope->max(&here, 1); });
        return here;
    }

    void record(const Real* x, std::size_t sample) {
        const evaluation<Real> call{x,
                                    nullptr,
                                    nullptr,
                                    layout().nodes,
                                    layout().dimension(),
                                    layout().dimension(),
                                    &order(),
                                    layout().scope.get()};
        layout().scope->together([&] { record_->record(call, sample, at_.clock); });
    }

    const node_order& order() const {
        return shape_.layout != nullptr ? *shape_.layout->order : users_;
    }

    void begin(const network_system<Real>& system, const state_view<Real>& x, double t, double dt,
               step_method method) {
        const auto& data = access::data(system);
        if (x.size != data->layout->size())
            fail("the system needs ", data->layout->size(), " values, but the state has ", x.size);
        if (data->layout->dimension() > 1 && is_by_component(x, data->layout->nodes))
            fail("with delays, a matrix state must keep each node's components together: make it "
                 "row-major, or use make_state");
        shape_ = x;
        shape_.trial = nullptr;
        const bool goes_on =
            record_ && std::abs(t - at_.time) <= 1e-6 * dt + 16 * epsilon * std::abs(t);
        if (!record_ || (t == at_.origin && (!goes_on || at_.steps == 0))) {
            try {
                start(data, x, t, dt, method);
            } catch (...) {
                record_.reset();
                throw;
            }
            return begin_at(t, dt);
        }
        if (data != system_ || method.is_adaptive != is_adaptive_ ||
            degree_for(method) != record_->line.degree)
            fail("this history is of another system or stepper. To change a strength within a run, "
                 "make it a function of time");
        begin_at(t, dt);
    }

    void begin_at(double t, double dt) {
        if (!(std::abs(t - at_.time) <= 1e-6 * dt + 16 * epsilon * std::abs(t)))
            fail("the history has come from t = ", at_.origin, " to ", at_.time,
                 ", so a step cannot start at ", t, "; to begin anew, call history().restart()");
        at_.time = t;
        keep_ends(at_.ends);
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
        if (!saved_.empty())
            return load();
        if (!is_adaptive_)
            layout().scope->together([&] { record_->reserve_grid(); });
        record_before(x.values);
        at_.ends = line.dropped + line.ends.size();
    }

    void load() {
        saved_numbers saved(saved_);
        timeline& line = record_->line;
        saved_numbers::expect(saved.number() == format && saved.count() == line.degree);
        line.grid = saved.number();
        line.is_even = saved.count() == 1;
        at_ = {saved.number(), saved.number(), saved.number(), saved.number(), saved.count()};
        line.dropped = saved.count();
        const std::size_t count = saved.count();
        const double* ends = saved.take(count);
        saved_numbers::expect(count > 1 && (is_adaptive_ ? line.grid == 0 : line.grid > 0));
        line.ends.assign(ends, ends + count);
        at_.ends = line.dropped + count;
        if (!is_adaptive_)
            record_->reserve_grid();
        record_->load(saved);
        saved_numbers::expect(saved.has_ended());
        saved_.clear();
    }

    /// The history before the start.
    void record_before(const Real* initial) {
        timeline& line = record_->line;
        std::vector<Real> values(options_.before ? layout().size() : 0);
        const auto state_at = [&](double time) {
            layout().scope->together([&] {
                for (std::size_t i = 0, width = layout().dimension(); i < values.size(); ++i) {
                    const std::size_t node = layout().scope->name_of(order().node_at(i / width));
                    values[i] =
                        static_cast<Real>(options_.before(at_.origin + time, node, i % width));
                    if (!std::isfinite(values[i]))
                        fail("the history must be finite, but node ", node, " has ", values[i],
                             " at t = ", at_.origin + time);
                }
            });
            return options_.before ? values.data() : initial;
        };
        const double span = line.effective(record_->delays.most);
        if (line.degree == 1) {
            for (double back = std::ceil(span / line.grid) + 2; back > 0; --back) {
                line.ends.push_back(-back * line.grid);
                record(state_at(line.ends.back()), line.ends.size() - 1);
            }
            return;
        }
        const double from = -(span > 0 ? span : 1);
        line.ends.push_back(from);
        const double length = !options_.before ? HUGE_VAL : is_adaptive_ ? -from / 8 : line.grid;
        record_pieces(from, 0, length, [&](double share) { return state_at(from * (1 - share)); });
    }

    /// Samples [from, to] in pieces of at most this length, or shorter ones if the tolerance asks
    /// for that: a feature may turn fast where the state is smooth. Returns the length to try next.
    double record_pieces(double from, double to, double length,
                         function_ref<const Real*(double share)> state_at) {
        constexpr int most_tries = 3; // A feature that jumps would never be satisfied.
        timeline& line = record_->line;
        const std::size_t before = line.dropped + line.ends.size();
        for (int tries = 1;; ++tries) {
            const double pieces = std::clamp(std::ceil((to - from) / length - 1e-9), 1.0,
                                             is_adaptive_ ? 1024.0 : HUGE_VAL);
            double rough = 0;
            for (double piece = 0; piece < pieces; ++piece) {
                line.ends.push_back(piece + 1 < pieces ? from + (to - from) * (piece + 1) / pieces
                                                       : to);
                const std::size_t first = line.first_sample(line.dropped + line.ends.size() - 2);
                for (std::size_t j = 0; j <= line.degree; ++j)
                    record(state_at((piece + to_double(j) / to_double(line.degree)) / pieces),
                           first + j);
                rough = is_adaptive_ ? std::max(rough, record_->roughness()) : 0;
            }
            if (!is_adaptive_)
                return HUGE_VAL;
            rough = largest_anywhere(rough) / tolerance();
            length =
                (to - from) / pieces * std::clamp(0.8 * std::pow(rough, -0.2), 1.0 / 16, 100.0);
            if (rough <= 1 || tries == most_tries)
                return length;
            keep_ends(before);
            for (sample_ring<Real>* ring : record_->rings)
                ring->first = std::min(ring->first, line.first_sample(before - 1));
        }
    }

    /// The error that one entry of the state may have.
    double allowed(std::size_t entry) const {
        const double size = std::abs(static_cast<double>(polynomial_.start[entry]));
        const bool is_phase = layout().is_phase[entry % layout().dimension()];
        return tolerance() * (1 + (is_phase ? std::min(size, 3.0) : size)) + 100 * epsilon * size;
    }

    /// Returns its error, over the one allowed.
    double fit_polynomial(const Real* end) {
        const auto derivative = [&](const Real* x, Real* dxdt, double share) {
            const state_view<const Real> in{x,     shape_.size, shape_.layout,  nullptr, 0, 0,
                                            false, 0,           shape_.is_share};
            const state_view<Real> out{dxdt, shape_.size, shape_.layout};
            access::data(*bound_)->evaluate(wanted_result::derivative, in, in, out,
                                            at_.time + share * user_length_);
        };
        polynomial_.fit_cubic(end, length_, derivative);
        double error = 0;
        for (int pass = 0; pass < 2 && record_->line.degree == highest_degree; ++pass)
            error =
                polynomial_.refine(derivative, [&](std::size_t entry) { return allowed(entry); });
        return is_adaptive_ ? largest_anywhere(error) : 0;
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
        for (int round = 0;; ++round) {
            const attempt<Real> tried =
                advance(*bound_, user_length_, std::exchange(is_stale_, false));
            x = tried.x;
            if (!tried.succeeded)
                return {0, tried.next};
            double change = 0;
            for (std::size_t i = 0; round > 0 && i < x.size; ++i)
                change = std::max(
                    change,
                    std::abs(static_cast<double>(x.values[i] - polynomial_.end()[i])) / allowed(i));
            change = round > 0 ? largest_anywhere(change) : HUGE_VAL;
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
            keep_ends(at_.ends);
            if (clock_after() > at_.clock)
                piece_length = record_pieces(at_.clock, clock_after(), piece_length,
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
    progress at_;
    bool is_stale_ = false; // Whether the stepper's last derivative is not that of the present.

    // Of the step that is being tried.
    state_view<Real> shape_;
    double length_ = 0;
    double user_length_ = 0;  // The same, but for rounding.
    std::size_t settled_ = 0; // The timeline's ends, without that of a stage.
    step_polynomial<Real> polynomial_;
    node_order users_;
};

} // namespace cia_odeint::detail

#endif
