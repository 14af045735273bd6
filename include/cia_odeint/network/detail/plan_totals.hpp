#ifndef CIA_ODEINT_NETWORK_DETAIL_PLAN_TOTALS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLAN_TOTALS_HPP

#include <cia_odeint/network/detail/form/sparse_form.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

namespace cia_odeint::detail {

/// Where sparse entries correct a form that can look its entries up, they count as one link.
inline void add_row_totals(const plan& matrix, row_totals& totals) {
    std::vector<const form*> structure;
    for (const auto& one : matrix.forms())
        if (form_cast<sparse_form>(*one) == nullptr) {
            one->add_totals(*matrix.order, totals);
            structure.push_back(one.get());
        }
    totals.may_overlap |= structure.size() > 1;
    entries_of(matrix).for_each_entry([&](std::size_t row, std::size_t column, double value) {
        const std::optional<double> base = structure.empty() ? 0.0 : structure[0]->at(row, column);
        totals.may_overlap |= !base;
        totals.change(matrix.order->node_at(row), base.value_or(0), value);
    });
}

/// The non-zeros of A, roughly, without a look at them. Entries of -1 are taken to cancel a link.
inline double estimate_entries(const plan& matrix) {
    double all = 0;
    for (const auto& one : matrix.forms())
        all += one->links();
    const sparse_matrix& sparse = entries_of(matrix);
    return all - 2 * std::min(all - to_double(sparse.entries()), to_double(sparse.minus_entries()));
}

} // namespace cia_odeint::detail

#endif
