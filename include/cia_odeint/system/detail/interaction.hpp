#ifndef CIA_ODEINT_SYSTEM_DETAIL_INTERACTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_INTERACTION_HPP

#include <cia_odeint/system/detail/evaluation.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// K w_m, where w_m is `uniform`, or 1 / divisors[m] with 0 for a divisor of 0.
struct row_weights {
    double strength = 1;
    double uniform = 1;
    std::shared_ptr<const std::vector<double>> divisors;

    double of(std::size_t node) const {
        return !divisors ? uniform : (*divisors)[node] > 0 ? 1 / (*divisors)[node] : 0;
    }

    /// Multiplies rows of a tile by w_m.
    template <class Real>
    void apply(const node_order& order, std::size_t first, std::size_t count, tile<Real> target,
               std::size_t rows) const {
        for (std::size_t i = 0; i < count; ++i) {
            const auto weight = static_cast<Real>(of(order.node_at(first + i)));
            for (std::size_t row = 0; row < rows; ++row)
                target[row][i] *= weight;
        }
    }
};

/// Adds `factor` times the rows of a tile to the output components of its nodes.
template <class Real>
void scatter(const evaluation<Real>& call, const node_order& order, const component_list& outputs,
             std::size_t first, std::size_t count, tile<Real> values, double factor) {
    const auto scale = static_cast<Real>(factor);
    for (std::size_t c = 0; c < outputs.size(); ++c) {
        const Real* from = values[c];
        Real* to = call.out + outputs[c];
        call.for_each_slot(order, first, count,
                           [&](std::size_t i, std::size_t slot) { to[slot] += scale * from[i]; });
    }
}

/// The same with K w_m as the factor.
template <class Real>
void scatter(const evaluation<Real>& call, const node_order& order, const component_list& outputs,
             std::size_t first, std::size_t count, tile<Real> values, const row_weights& weights) {
    if (weights.divisors)
        weights.apply(order, first, count, values, outputs.size());
    scatter(call, order, outputs, first, count, values,
            weights.strength * (weights.divisors ? 1 : weights.uniform));
}

/// Writes the results of the slots [first, last).
using slot_starter = function_ref<void(std::size_t first, std::size_t last)>;

/// One sum over one network, as a system runs it.
template <class Real>
class interaction {
public:
    virtual ~interaction() = default;

    virtual void add_to(const evaluation<Real>& call) const = 0;

    /// The same, after `start` has given each slot its first value.
    virtual void start_and_add_to(const evaluation<Real>& call, slot_starter start) const {
        parallel_ranges(call.nodes, call.nodes * call.dimension / 2, start);
        add_to(call);
    }
    /// The order in which it would like the nodes; null if it has no preference.
    virtual std::shared_ptr<const node_order> order() const = 0;
    virtual std::string describe() const = 0;
};

} // namespace cia_odeint::detail

#endif
