#ifndef CIA_ODEINT_NETWORK_DETAIL_IN_STRENGTH_HPP
#define CIA_ODEINT_NETWORK_DETAIL_IN_STRENGTH_HPP

#include <cia_odeint/network/detail/plan_totals.hpp>
#include <cia_odeint/network/detail/row_reader.hpp>

#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Empty if links of both signs may overlap.
inline std::optional<std::vector<double>> strengths_from_totals(const plan& matrix) {
    row_totals totals(matrix.size);
    add_row_totals(matrix, totals);
    if (totals.has_negative && totals.may_overlap)
        return std::nullopt;
    for (std::size_t node = 0; node < matrix.size; ++node)
        if (totals.links[node] == 0)
            totals.strength[node] = 0;
    return std::move(totals.strength);
}

inline double listed_strength(const row_reader& reader, std::size_t node, row_accumulator& row) {
    double sum = 0;
    reader.for_each_link(node, row, [&](std::size_t /*source*/, double a) { sum += std::abs(a); });
    return sum;
}

/// sum_l |a_ml| for each node, and exactly 0 for a node with no input.
inline std::vector<double> in_strengths(const std::shared_ptr<const plan>& matrix) {
    if (std::optional<std::vector<double>> totals = strengths_from_totals(*matrix))
        return std::move(*totals);
    const row_reader reader(matrix);
    row_accumulator row;
    std::vector<double> strengths(matrix->size);
    for (std::size_t node = 0; node < matrix->size; ++node)
        strengths[node] = listed_strength(reader, node, row);
    return strengths;
}

} // namespace cia_odeint::detail

#endif
