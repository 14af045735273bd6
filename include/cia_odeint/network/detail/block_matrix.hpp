#ifndef CIA_ODEINT_NETWORK_DETAIL_BLOCK_MATRIX_HPP
#define CIA_ODEINT_NETWORK_DETAIL_BLOCK_MATRIX_HPP

#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/detail/tile.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// For the few totals of groups, where a call of `all_finite` would cost more than its loop.
inline bool are_finite_totals(const double* totals, std::size_t count) {
    double zero = 0;
    for (std::size_t i = 0; i < count; ++i)
        zero += 0 * totals[i];
    return zero == 0;
}

/// Constant blocks between groups of consecutive rows: the D of A = D + S.
/// Rows from `offsets.back()` on belong to no group.
struct block_matrix {
    std::vector<node_index> offsets{0};
    row_matrix weights;           ///< Receiving group by sending group, with sorted rows.
    std::vector<double> diagonal; ///< Added to a_mm, by group: -weight where no self-loops are.

    std::size_t groups() const { return offsets.size() - 1; }
    std::size_t size_of(std::size_t group) const { return offsets[group + 1] - offsets[group]; }

    block_matrix times(double factor) const {
        block_matrix result = *this;
        result.weights.values.resize(weights.entries(), 1.0);
        for (std::vector<double>* values : {&result.weights.values, &result.diagonal})
            for (double& value : *values)
                value *= factor;
        return result;
    }

    /// `groups()` for a row in no group.
    std::size_t group_of(std::size_t row) const {
        return static_cast<std::size_t>(std::upper_bound(offsets.begin(), offsets.end(), row) -
                                        offsets.begin() - 1);
    }

    double weight(std::size_t receiver, std::size_t sender) const {
        return weights.at(receiver, sender);
    }

    double coefficient(std::size_t row, std::size_t column) const {
        const std::size_t group = group_of(row);
        if (group == groups())
            return 0;
        return weight(group, group_of(column)) + (row == column ? diagonal[group] : 0.0);
    }

    /// Calls `visit(column, value)`. The diagonal may come twice; its values add up.
    template <class Visit>
    void for_each_in_row(std::size_t row, Visit&& visit) const {
        const std::size_t group = group_of(row);
        if (group == groups())
            return;
        weights.for_each_in_row(group, [&](std::size_t sender, double value) {
            for (std::size_t column = offsets[sender]; column < offsets[sender + 1]; ++column)
                visit(column, value);
        });
        visit(row, diagonal[group]);
    }

    /// Calls `visit(group, first, last)` for each group's share of the rows [first, last).
    template <class Visit>
    void for_each_segment(std::size_t first, std::size_t last, Visit&& visit) const {
        for (std::size_t g = group_of(first); g < groups() && offsets[g] < last; ++g)
            visit(g, std::max<std::size_t>(first, offsets[g]),
                  std::min<std::size_t>(last, offsets[g + 1]));
    }

    /// The paper's E1: one sum for each group, from those of its tiles. Group + tile numbers these
    /// partial sums uniquely.
    template <class Real>
    void sum_groups(std::size_t lanes, const Real* partial, double* sums) const {
        for (std::size_t g = 0; g < groups(); ++g)
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                double sum = 0;
                for (std::size_t t = offsets[g] / tile_size;
                     size_of(g) > 0 && t * tile_size < offsets[g + 1]; ++t)
                    sum += static_cast<double>(partial[(g + t) * lanes + lane]);
                sums[g * lanes + lane] = sum;
            }
    }

    /// What every row of each group receives.
    template <class Real>
    void weigh_groups(std::size_t lanes, const double* sums, Real* received) const {
        for (std::size_t g = 0; g < groups(); ++g)
            for (std::size_t lane = 0; lane < lanes; ++lane) {
                double sum = 0;
                weights.for_each_in_row(g, [&](std::size_t sender, double value) {
                    sum += value * sums[sender * lanes + lane];
                });
                received[g * lanes + lane] = static_cast<Real>(sum);
            }
    }
};

} // namespace cia_odeint::detail

#endif
