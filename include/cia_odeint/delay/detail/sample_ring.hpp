#ifndef CIA_ODEINT_DELAY_DETAIL_SAMPLE_RING_HPP
#define CIA_ODEINT_DELAY_DETAIL_SAMPLE_RING_HPP

#include <cia_odeint/delay/detail/timeline.hpp>
#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/node_order.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>

namespace cia_odeint::detail {

/// The latest samples of `groups` times `width` values. Each group's samples are adjacent in time,
/// and its first `tail` slots are repeated at its end, so that one load may run past that.
template <class Real>
class sample_ring {
public:
    sample_ring(std::size_t group_count, std::size_t values, std::size_t repeated, double longest)
        : groups(group_count), width(values), tail(repeated), reach(longest) {}

    const std::size_t groups;
    const std::size_t width;
    const std::size_t tail;
    const double reach;    ///< The longest delay that it is read at.
    std::size_t first = 0; ///< It holds the samples [first, last).
    std::size_t last = 0;

    /// If set, a group's values are runs of `nodes` each, in this order.
    const node_order* order = nullptr;
    std::size_t nodes = 0;

    /// Where a group keeps its value `i`, counted in the user's order. Saved samples have that
    /// order, so they suit any plan.
    std::size_t place_of(std::size_t i) const {
        return order == nullptr ? i : i - i % nodes + order->position_of(i % nodes);
    }

    std::size_t capacity() const { return capacity_; }
    /// From one group to the next.
    std::size_t pitch() const { return (capacity_ + tail) * width; }
    double bytes_for(double samples) const {
        return (samples + to_double(tail)) * to_double(groups * width * sizeof(Real));
    }

    const Real* data() const { return values_.data(); }
    /// The first group's values.
    Real* at(std::size_t sample) { return values_.data() + sample % capacity_ * width; }
    const Real* at(std::size_t sample) const { return values_.data() + sample % capacity_ * width; }

    /// Calls `write(the first group's values)` for the slot, and for its copy.
    template <class Write>
    void fill(std::size_t sample, Write write) {
        write(at(sample));
        if (sample % capacity_ < tail)
            write(at(sample) + capacity_ * width);
    }

    /// Makes room for this many samples, and keeps those that it holds.
    void reserve(std::size_t samples) {
        if (samples <= capacity_)
            return;
        sample_ring larger(groups, width, tail, reach);
        larger.capacity_ = std::max(samples, tail);
        larger.values_.resize(groups * larger.pitch());
        for (std::size_t sample = first; sample < last; ++sample)
            larger.fill(sample, [&](Real* slot) {
                for (std::size_t g = 0; g < groups; ++g)
                    std::copy_n(at(sample) + g * pitch(), width, slot + g * larger.pitch());
            });
        capacity_ = larger.capacity_;
        values_ = std::move(larger.values_);
    }

    /// For one group: adds `factor` times the values from `offset` on, at the stencil's time.
    template <class Sum>
    void add(const stencil& when, double factor, std::size_t offset, std::size_t count,
             Sum* __restrict sums) const {
        for (std::size_t j = 0; j < when.count; ++j) {
            const auto weight = static_cast<Sum>(factor * when.weights[j]);
            const Real* values = at(when.first + j) + offset;
            for (std::size_t i = 0; i < count; ++i)
                sums[i] += weight * static_cast<Sum>(values[i]);
        }
    }

    /// How far the quintics from this sample on may be off, in the mean over their piece. That is
    /// what their last term adds, times how far they move, both over the size of the values. The
    /// product is about the next term where a value is smooth, and about the error's integral where
    /// it has a kink. The size counts as at least `least_size`.
    double roughness(std::size_t sample, double least_size) {
        constexpr double largest_last_term = 0.03; // Of (x choose 5) between 0 and 4.
        constexpr std::array difference{-1.0, 5.0, -10.0, 10.0, -5.0, 1.0};
        std::array<const Real*, difference.size()> samples{};
        for (std::size_t j = 0; j < samples.size(); ++j)
            samples[j] = at(sample + j);
        double rough = 0;
        double size = 0;
        for (std::size_t g = 0; g < groups; ++g)
            for (std::size_t i = g * pitch(); i < g * pitch() + width; ++i) {
                double sum = 0;
                double low = HUGE_VAL;
                double high = -HUGE_VAL;
                for (std::size_t j = 0; j < samples.size(); ++j) {
                    const auto value = static_cast<double>(samples[j][i]);
                    sum += difference[j] * value;
                    low = std::min(low, value);
                    high = std::max(high, value);
                }
                rough = std::max(rough, std::sqrt(std::abs(sum)) * std::sqrt(high - low));
                size = std::max({size, -low, high});
            }
        // Values that have died away may be all rounding.
        peak_ = std::max(peak_, size);
        size = std::max({size, least_size, 1e-6 * peak_});
        return rough > 0 ? largest_last_term * (rough / size) * (rough / size) : 0;
    }

private:
    std::size_t capacity_ = 0;
    double peak_ = 0;
    buffer<Real> values_;
};

} // namespace cia_odeint::detail

#endif
