#ifndef CIA_ODEINT_SYSTEM_DETAIL_ROW_WEIGHTS_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_ROW_WEIGHTS_HPP

#include <cia_odeint/system/detail/evaluation.hpp>

#include <cstddef>
#include <memory>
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
        if (const auto all = static_cast<Real>(uniform); !divisors) {
            for (std::size_t row = 0; row < rows; ++row)
                for (std::size_t i = 0; i < count; ++i)
                    target[row][i] *= all;
            return;
        }
        for (std::size_t i = 0; i < count; ++i) {
            const auto weight = static_cast<Real>(of(order.node_at(first + i)));
            for (std::size_t row = 0; row < rows; ++row)
                target[row][i] *= weight;
        }
    }

    /// Adds K w_m times the rows of a tile to the outputs of its nodes. It may change the tile.
    template <class Real>
    void scatter(const evaluation<Real>& call, const node_order& order,
                 const std::vector<std::size_t>& outputs, std::size_t first, std::size_t count,
                 tile<Real> values) const {
        if (divisors)
            apply(order, first, count, values, outputs.size());
        call.scatter(order, outputs, first, count, values, strength * (divisors ? 1 : uniform));
    }
};

} // namespace cia_odeint::detail

#endif
