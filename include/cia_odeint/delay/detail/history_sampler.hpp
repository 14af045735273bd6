#ifndef CIA_ODEINT_DELAY_DETAIL_HISTORY_SAMPLER_HPP
#define CIA_ODEINT_DELAY_DETAIL_HISTORY_SAMPLER_HPP

#include <cia_odeint/delay/delay_history.hpp>
#include <cia_odeint/delay/detail/run_record.hpp>
#include <cia_odeint/delay/detail/state_trace.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <vector>

namespace cia_odeint::detail {

/// Takes a run's samples: of one state, of a stretch of time, or of all before the start.
template <class Real>
class history_sampler {
public:
    /// `order` is that of the states which it is given. A feature's size counts as at least
    /// `least_size`.
    history_sampler(run_record<Real>& record, const state_layout& layout, const node_order& order,
                    const delay_options& options, double least_size)
        : record_(record), layout_(layout), order_(&order), options_(options),
          least_size_(least_size) {}

    double tolerance() const {
        return std::max(is_adaptive() ? options_.tolerance : 0,
                        100 * static_cast<double>(std::numeric_limits<Real>::epsilon()));
    }

    double largest_anywhere(double here) const {
        layout_.scope->together([&] { layout_.scope->max(&here, 1); });
        return here;
    }

    /// No evaluation will be earlier than `present`.
    void record(const Real* x, std::size_t sample, double present) {
        const evaluation<Real> call{x,
                                    nullptr,
                                    nullptr,
                                    layout_.nodes,
                                    layout_.dimension(),
                                    layout_.dimension(),
                                    order_,
                                    layout_.scope.get()};
        layout_.scope->together([&] { record_.record(call, sample, present); });
    }

    /// The history before the start: the user's function, or else the initial state. With fixed
    /// steps, its pieces have this length.
    void record_before(const Real* initial, double origin, double length) {
        timeline& line = record_.line;
        std::vector<Real> values(options_.before ? layout_.size() : 0);
        const auto state_at = [&](double time) {
            layout_.scope->together([&] {
                for (std::size_t i = 0, width = layout_.dimension(); i < values.size(); ++i) {
                    const std::size_t node = layout_.scope->name_of(order_->node_at(i / width));
                    values[i] = static_cast<Real>(options_.before(origin + time, node, i % width));
                    if (!std::isfinite(values[i]))
                        fail("the history must be finite, but node ", node, " has ", values[i],
                             " at t = ", origin + time);
                }
            });
            return options_.before ? values.data() : initial;
        };
        if (line.shares_ends())
            return record_evenly(length, [&](double time) {
                return state_at(std::max(time, -span() - 3 * line.grid));
            });
        line.ends.push_back(-span());
        const double pieces = !options_.before ? 1
                              : is_adaptive()  ? 8
                                               : std::ceil(span() / length - 1e-9);
        for (double left = pieces; left > 0; --left)
            record_pieces(-span() * (left - 1) / pieces, 0, state_at);
    }

    /// The same from an earlier run, whose pieces it keeps.
    void record_before(const state_trace& trace) {
        timeline& line = record_.line;
        std::vector<Real> values(layout_.size());
        const auto read = [&](const state_trace::piece& piece, double time) {
            state_trace::read(piece, time, *order_, layout_.dimension(), values);
            return values.data();
        };
        if (line.shares_ends())
            return record_evenly(line.grid, [&](double time) {
                return read(trace.piece_at(time + 1e-6 * line.grid), time);
            });
        line.ends.push_back(-std::min(span() + line.grid, trace.length()));
        for (const state_trace::piece& piece : trace.pieces)
            if (piece.to > line.ends.back())
                record_pieces(piece.to, 0, [&](double time) { return read(piece, time); });
    }

    /// Samples the time from the timeline's end to `to`. For adaptive steps it halves each piece
    /// that misses the tolerance, since a feature may turn fast or have a kink where the state is
    /// smooth. So a kink costs a few pieces round it, and a jump some tens.
    void record_pieces(double to, double present, function_ref<const Real*(double time)> state_at) {
        timeline& line = record_.line;
        const double from = line.ends.back();
        const std::size_t before = line.end_count();
        line.ends.push_back(to);
        for (std::size_t j = 0; j <= line.degree; ++j)
            record(state_at(j == line.degree
                                ? to
                                : from + (to - from) * to_double(j) / to_double(line.degree)),
                   line.first_sample(before - 1) + j, present);
        const double shortest =
            std::max(tolerance() * record_.delays.most, 1e-13 * std::max(-from, to));
        if (!is_adaptive() || largest_anywhere(to - from > shortest ? record_.roughness(least_size_)
                                                                    : 0) <= tolerance())
            return;
        line.keep_ends(before);
        record_pieces((from + to) / 2, present, state_at);
        record_pieces(to, present, state_at);
    }

private:
    bool is_adaptive() const { return record_.line.grid == 0; }

    double span() const {
        const double longest = record_.line.effective(record_.delays.most);
        return longest > 0 ? longest : is_adaptive() ? 1 : record_.line.grid;
    }

    void record_evenly(double length, function_ref<const Real*(double time)> state_at) {
        timeline& line = record_.line;
        for (double back = std::ceil(line.effective(record_.delays.most) / length) + 2; back > 0;
             --back) {
            line.ends.push_back(-back * length);
            record(state_at(line.ends.back()), line.ends.size() - 1, 0);
        }
    }

    run_record<Real>& record_;
    const state_layout& layout_;
    const node_order* order_;
    const delay_options& options_;
    double least_size_;
};

} // namespace cia_odeint::detail

#endif
