#ifndef CIA_ODEINT_SYSTEM_DETAIL_RANGE_FINDER_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_RANGE_FINDER_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/simd.hpp>
#include <cia_odeint/detail/typical_state.hpp>
#include <cia_odeint/system/detail/evaluation.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <tuple>
#include <vector>

namespace cia_odeint::detail {

/// Finds the range of the inputs over all nodes.
template <class Real>
class range_finder {
public:
    /// All [0, 0], for couplings that do not look.
    const state_range* none(const input_list& inputs) { return at_least(ranges_, inputs.size()); }

    const state_range* find(const evaluation<Real>& call, const input_list& inputs) {
        const std::size_t tasks = divide_up(call.nodes, range_size);
        at_least(ranges_, (tasks + 1) * inputs.size());
        parallel_ranges(call.nodes, call.nodes / 2, [&](std::size_t first, std::size_t last) {
            for (std::size_t c = 0; c < inputs.size(); ++c)
                ranges_[(first / range_size + 1) * inputs.size() + c] =
                    scan(call, inputs[c], first, last);
        });
        for (std::size_t c = 0; c < inputs.size(); ++c) {
            state_range all{HUGE_VAL, -HUGE_VAL};
            for (std::size_t task = 1; task <= tasks; ++task) {
                all.low = std::min(all.low, ranges_[task * inputs.size() + c].low);
                all.high = std::max(all.high, ranges_[task * inputs.size() + c].high);
            }
            ranges_[c] = all;
        }
        widen_over(*call.scope, inputs.size());
        for (std::size_t c = 0; c < inputs.size(); ++c) {
            if (ranges_[c].low > ranges_[c].high)
                ranges_[c] = {};
            ranges_[c].pivot = std::clamp(0.0, ranges_[c].low, ranges_[c].high);
        }
        return ranges_.data();
    }

    /// After `find`. The cores come from a sample of this process's nodes.
    void find_cores(const evaluation<Real>& call, const input_list& inputs) {
        const node_sample sample(0, call.nodes);
        for (std::size_t c = 0; c < inputs.size(); ++c)
            std::tie(ranges_[c].core_low, ranges_[c].core_high) =
                sample.core([&](std::size_t node) {
                    Real value = 0;
                    call.read(users_, inputs[c], 0, node, 1, &value, 1);
                    return value;
                });
    }

private:
    void widen_over(const distribution& scope, std::size_t inputs) {
        double* ends = at_least(ends_, 2 * inputs);
        for (std::size_t c = 0; c < inputs; ++c) {
            ends[2 * c] = -ranges_[c].low;
            ends[2 * c + 1] = ranges_[c].high;
        }
        scope.max(ends, 2 * inputs);
        for (std::size_t c = 0; c < inputs; ++c)
            ranges_[c] = {-ends[2 * c], ends[2 * c + 1]};
    }

    static state_range scan(const evaluation<Real>& call, const node_input& input,
                            std::size_t first, std::size_t last) {
        using vector = batch<Real>;
        const vector infinity(std::numeric_limits<Real>::infinity());
        vector low = infinity;
        vector high = -infinity;
        alignas(64) std::array<Real, tile_size> values;
        for (; first < last; first += tile_size) {
            const std::size_t count = std::min(tile_size, last - first);
            call.read(*call.layout, input, 0, first, count, values.data(), 1);
            std::fill(values.data() + count, values.data() + padded(count), values[0]);
            for (std::size_t i = 0; i < count; i += vector::size) {
                const vector value = vector::load_aligned(&values[i]);
                const auto finite = xsimd::abs(value) < infinity;
                low = smaller<Real>(low, xsimd::select(finite, value, infinity));
                high = larger<Real>(high, xsimd::select(finite, value, -infinity));
            }
        }
        low.store_aligned(values.data());
        high.store_aligned(values.data() + vector::size);
        return {*std::min_element(values.data(), values.data() + vector::size),
                *std::max_element(values.data() + vector::size, values.data() + 2 * vector::size)};
    }

    std::vector<state_range> ranges_;
    std::vector<double> ends_;
    node_order users_;
};

} // namespace cia_odeint::detail

#endif
