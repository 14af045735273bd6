#ifndef CIA_ODEINT_DELAY_DETAIL_HISTORY_SAMPLER_HPP
#define CIA_ODEINT_DELAY_DETAIL_HISTORY_SAMPLER_HPP

#include <cia_odeint/delay/delay_history.hpp>
#include <cia_odeint/delay/detail/run_record.hpp>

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
    /// `order` is that of the states which it is given.
    history_sampler(run_record<Real>& record, const state_layout& layout, const node_order& order,
                    const delay_options& options)
        : record_(record), layout_(layout), order_(&order), options_(options) {}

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

    /// The history before the start.
    void record_before(const Real* initial, double origin) {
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
        const double span = line.effective(record_.delays.most);
        if (line.degree == 1) {
            for (double back = std::ceil(span / line.grid) + 2; back > 0; --back) {
                line.ends.push_back(-back * line.grid);
                record(state_at(line.ends.back()), line.ends.size() - 1, 0);
            }
            return;
        }
        const double from = -(span > 0 ? span : 1);
        line.ends.push_back(from);
        const double length = !options_.before ? HUGE_VAL : is_adaptive() ? -from / 8 : line.grid;
        record_pieces(from, 0, length, 0,
                      [&](double share) { return state_at(from * (1 - share)); });
    }

    /// Samples [from, to] in pieces of at most this length, or shorter ones if the tolerance asks
    /// for that: a feature may turn fast where the state is smooth. Returns the length to try next.
    double record_pieces(double from, double to, double length, double present,
                         function_ref<const Real*(double share)> state_at) {
        constexpr int most_tries = 3; // A feature that jumps would never be satisfied.
        timeline& line = record_.line;
        const std::size_t before = line.end_count();
        for (int tries = 1;; ++tries) {
            const double pieces = std::clamp(std::ceil((to - from) / length - 1e-9), 1.0,
                                             is_adaptive() ? 1024.0 : HUGE_VAL);
            double rough = 0;
            for (double piece = 0; piece < pieces; ++piece) {
                line.ends.push_back(piece + 1 < pieces ? from + (to - from) * (piece + 1) / pieces
                                                       : to);
                const std::size_t first = line.first_sample(line.end_count() - 2);
                for (std::size_t j = 0; j <= line.degree; ++j)
                    record(state_at((piece + to_double(j) / to_double(line.degree)) / pieces),
                           first + j, present);
                rough = is_adaptive() ? std::max(rough, record_.roughness()) : 0;
            }
            if (!is_adaptive())
                return HUGE_VAL;
            rough = largest_anywhere(rough) / tolerance();
            length =
                (to - from) / pieces * std::clamp(0.8 * std::pow(rough, -0.2), 1.0 / 16, 100.0);
            if (rough <= 1 || tries == most_tries)
                return length;
            line.keep_ends(before);
            for (sample_ring<Real>* ring : record_.rings)
                ring->first = std::min(ring->first, line.first_sample(before - 1));
        }
    }

private:
    bool is_adaptive() const { return record_.line.grid == 0; }

    run_record<Real>& record_;
    const state_layout& layout_;
    const node_order* order_;
    const delay_options& options_;
};

} // namespace cia_odeint::detail

#endif
