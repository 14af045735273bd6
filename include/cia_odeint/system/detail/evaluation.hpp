#ifndef CIA_ODEINT_SYSTEM_DETAIL_EVALUATION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_EVALUATION_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/node_order.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/peers.hpp>

#include <algorithm>
#include <cstddef>
#include <limits>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// One call of a system, on flat arrays that hold `dimension` numbers in each node's slot.
template <class Real>
struct evaluation {
    const Real* x;
    const Real* direction; ///< If not null, `out` is the Jacobian times this.
    Real* out;
    std::size_t nodes;
    std::size_t dimension;
    const node_order* layout; ///< Which node is in which slot.
    const peers* ranks;       ///< Null unless the network is distributed.

    /// Calls `visit(i, offset of its slot)` for the positions first + i of another order.
    template <class Visit>
    void for_each_slot(const node_order& order, std::size_t first, std::size_t count,
                       Visit&& visit) const {
        const node_index* to_node = &order == layout ? nullptr : order.nodes();
        const node_index* to_slot = &order == layout ? nullptr : layout->positions();
        const node_index* only = to_node != nullptr ? to_node : to_slot;
        const std::size_t stride = dimension;
        if (only == nullptr && stride == 1) {
            for (std::size_t i = 0; i < count; ++i)
                visit(i, first + i);
        } else if (only == nullptr) {
            for (std::size_t i = 0; i < count; ++i)
                visit(i, (first + i) * stride);
        } else if (to_node == nullptr || to_slot == nullptr) {
            for (std::size_t i = 0; i < count; ++i)
                visit(i, only[first + i] * stride);
        } else {
            for (std::size_t i = 0; i < count; ++i)
                visit(i, to_slot[to_node[first + i]] * stride);
        }
    }

    template <class Rows>
    void gather(const node_order& order, const component_list& inputs, std::size_t first,
                std::size_t count, Rows target) const {
        for (std::size_t plane = 0; plane < Rows::planes; ++plane)
            for (std::size_t c = 0; c < inputs.size(); ++c) {
                const Real* from = (plane == 0 ? x : direction) + inputs[c];
                Real* to = target.plane(plane)[c];
                for_each_slot(order, first, count,
                              [&](std::size_t i, std::size_t slot) { to[i] = from[slot]; });
            }
        if (count < tile_size)
            target.pad(inputs.size(), count);
    }
};

/// Finds the range of the inputs over all nodes.
template <class Real>
class range_finder {
public:
    /// All [0, 0], for couplings that do not look.
    const state_range* none(const component_list& inputs) {
        return at_least(ranges_, inputs.size());
    }

    const state_range* find(const evaluation<Real>& call, const component_list& inputs) {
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
        if (call.ranks != nullptr)
            widen_over(*call.ranks, inputs.size());
        for (std::size_t c = 0; c < inputs.size(); ++c) {
            if (ranges_[c].low > ranges_[c].high)
                ranges_[c] = {};
            ranges_[c].pivot = std::clamp(0.0, ranges_[c].low, ranges_[c].high);
        }
        return ranges_.data();
    }

private:
    void widen_over(const peers& ranks, std::size_t inputs) {
        double* ends = at_least(ends_, 2 * inputs);
        for (std::size_t c = 0; c < inputs; ++c) {
            ends[2 * c] = -ranges_[c].low;
            ends[2 * c + 1] = ranges_[c].high;
        }
        ranks.max(ends, 2 * inputs);
        for (std::size_t c = 0; c < inputs; ++c)
            ranges_[c] = {-ends[2 * c], ends[2 * c + 1]};
    }

    static state_range scan(const evaluation<Real>& call, std::size_t component, std::size_t first,
                            std::size_t last) {
        using vector = batch<Real>;
        const vector infinity(std::numeric_limits<Real>::infinity());
        vector low = infinity;
        vector high = -infinity;
        alignas(64) std::array<Real, tile_size> values;
        for (; first < last; first += tile_size) {
            const std::size_t count = std::min(tile_size, last - first);
            call.for_each_slot(*call.layout, first, count, [&](std::size_t i, std::size_t slot) {
                values[i] = call.x[slot + component];
            });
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
};

/// Reports a state outside a coupling's domain by its node.
template <class Real>
[[noreturn]] void fail_at_node(const evaluation<Real>& call, const component_list& inputs,
                               const outside_domain& outside) {
    const std::size_t component = inputs[outside.input];
    std::size_t slot = 0;
    while (slot < call.nodes &&
           static_cast<double>(call.x[slot * call.dimension + component]) != outside.value)
        ++slot;
    if (slot == call.nodes) { // The node is another process's, which reports it.
        if (call.ranks != nullptr)
            call.ranks->check_others();
        fail<domain_error>("the value ", outside.value, " in component ", component, " ",
                           outside.what());
    }
    const std::size_t node = call.layout->node_at(slot);
    fail<domain_error>("node ", call.ranks != nullptr ? call.ranks->name_of(node) : node,
                       " has the value ", outside.value, " in component ", component, ", which ",
                       outside.what());
}

} // namespace cia_odeint::detail

#endif
