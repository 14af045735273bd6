#ifndef CIA_ODEINT_DELAY_DETAIL_STATE_TRACE_HPP
#define CIA_ODEINT_DELAY_DETAIL_STATE_TRACE_HPP

#include <cia_odeint/delay/detail/saved_numbers.hpp>
#include <cia_odeint/delay/detail/timeline.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/node_order.hpp>

#include <algorithm>
#include <cstddef>
#include <deque>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The recent states of a run, as a polynomial for each step. A history holds features, which
/// depend on the parameters and the delays. So a run with other ones starts from this.
///
/// Its times are those of the timeline's clock, and its samples are in the user's order.
class state_trace {
public:
    struct piece {
        double from;
        double to;
        std::size_t degree;          ///< 0 for the constant past before a first run.
        std::vector<double> samples; ///< Evenly spaced, with both ends.
    };

    std::deque<piece> pieces;

    /// How far before the time 0 it is known.
    double length() const { return pieces.empty() ? 0 : -pieces.front().from; }

    /// Appends a step, and forgets what lies more than `reach` and a few such steps before its end.
    template <class Real>
    void add(double from, double to, std::size_t degree, double reach, const node_order& order,
             std::size_t nodes, std::size_t dimension, function_ref<const Real*(double)> state_at) {
        std::vector<double> samples;
        for (; degree > 0 && !pieces.empty() && pieces.front().to < from - reach - 2 * (to - from);
             pieces.pop_front())
            samples = std::move(pieces.front().samples);
        samples.resize((degree + 1) * nodes * dimension);
        for (std::size_t j = 0; j <= degree; ++j) {
            const Real* x = state_at(degree == 0 ? 0 : to_double(j) / to_double(degree));
            for (std::size_t slot = 0; slot < nodes; ++slot)
                std::copy_n(x + slot * dimension, dimension,
                            &samples[(j * nodes + order.node_at(slot)) * dimension]);
        }
        pieces.push_back({from, to, degree, std::move(samples)});
    }

    /// The last piece that begins by this time, or else the first.
    const piece& piece_at(double time) const {
        return *(std::upper_bound(pieces.begin() + 1, pieces.end(), time,
                                  [](double one, const piece& next) { return one < next.from; }) -
                 1);
    }

    /// Writes a piece's state at a time, in the given order.
    template <class Real>
    static void read(const piece& one, double time, const node_order& order, std::size_t dimension,
                     std::vector<Real>& x) {
        const auto weights =
            one.degree == 0
                ? sample_weights{1}
                : weights_at(one.degree, std::max(0.0, (time - one.from) / (one.to - one.from)));
        for (std::size_t i = 0; i < x.size(); ++i) {
            const std::size_t entry = order.node_at(i / dimension) * dimension + i % dimension;
            double value = 0;
            for (std::size_t j = 0; j <= one.degree; ++j)
                value += weights[j] * one.samples[j * x.size() + entry];
            x[i] = static_cast<Real>(value);
        }
    }

    /// With `present` as the time 0.
    std::vector<double> save(double present) const {
        std::vector<double> numbers;
        std::size_t count = 0;
        for (const piece& one : pieces)
            count += 4 + one.samples.size();
        numbers.reserve(count);
        for (const piece& one : pieces) {
            numbers.insert(numbers.end(), {one.from - present, one.to - present,
                                           to_double(one.degree), to_double(one.samples.size())});
            numbers.insert(numbers.end(), one.samples.begin(), one.samples.end());
        }
        return numbers;
    }

    void load(const std::vector<double>& numbers) {
        pieces.clear();
        for (saved_numbers saved(numbers); !saved.has_ended();) {
            piece one{saved.number(), saved.number(), saved.count(), {}};
            const std::size_t count = saved.count();
            const double* samples = saved.take(count);
            saved_numbers::expect(one.degree == 0 || (one.degree % 2 == 1 && one.degree <= 5));
            one.samples.assign(samples, samples + count);
            if (one.from < one.to) // A very short step may have been rounded away.
                pieces.push_back(std::move(one));
        }
        saved_numbers::expect(pieces.empty() || pieces.back().to == 0);
    }

    void require_size(std::size_t values) const {
        for (const piece& one : pieces)
            saved_numbers::expect(one.samples.size() == (one.degree + 1) * values);
    }

    /// Moves it on by this time.
    void shift(double time) {
        for (piece& one : pieces) {
            one.from += time;
            one.to += time;
        }
    }
};

} // namespace cia_odeint::detail

#endif
