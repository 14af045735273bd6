#ifndef CIA_ODEINT_NETWORK_DETAIL_PAIR_PLAN_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PAIR_PLAN_HPP

#include <cia_odeint/network/detail/form/block_form.hpp>
#include <cia_odeint/network/detail/plan_totals.hpp>
#include <cia_odeint/network/detail/row_reader.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

// Plans for couplings that pay for each link, rather than for each load of features.
namespace cia_odeint::detail {

/// Whether it is blocks, if any, and links that are stored one by one.
inline bool is_corrected_blocks(const plan& matrix) {
    return matrix.all_forms([&](const form& one) {
        return &one == matrix.find<block_form>() || one.route() == link_route::stored;
    });
}

/// Every link of the nodes that `wanted` marks, or of all, as a sparse entry.
inline std::shared_ptr<const plan> listed_plan(const std::shared_ptr<const plan>& matrix,
                                               const std::vector<bool>& wanted = {}) {
    const row_reader reader(matrix, wanted);
    row_accumulator row;
    auto result = std::make_shared<plan>(matrix->size);
    result->add<sparse_form>(matrix->size, [&](entry_sink emit) {
        for (std::size_t m = 0; m < matrix->size; ++m)
            if (wanted.empty() || wanted[m])
                reader.for_each_link(m, row, [&](std::size_t l, double a) { emit(m, l, a); });
    });
    return result;
}

/// In a plan of corrected blocks, lists the links of each receiving group whose blocks cost more
/// than they save.
/// `block_cost(receivers, senders)` is in links.
inline std::shared_ptr<const plan>
keep_paying_blocks(const std::shared_ptr<const plan>& matrix,
                   function_ref<double(double, double)> block_cost) {
    if (!is_corrected_blocks(*matrix) || !matrix->scope->is_whole())
        return matrix;
    const block_matrix& blocks = blocks_of(*matrix);
    const sparse_matrix& corrections = entries_of(*matrix);
    std::vector<double> saved(blocks.groups());
    blocks.weights.for_each_entry([&](std::size_t g, std::size_t h, double /*weight*/) {
        const double receivers = to_double(blocks.size_of(g));
        const double senders = to_double(blocks.size_of(h));
        saved[g] += receivers * (senders - (g == h ? 1 : 0)) - block_cost(receivers, senders);
    });
    const auto pays = [&](std::size_t g) { return g == blocks.groups() || saved[g] >= 0; };
    const auto all_pay = [&](double margin) {
        return std::all_of(saved.begin(), saved.end(), [&](double s) { return s >= margin; });
    };
    if (all_pay(2 * to_double(corrections.entries())))
        return matrix;
    corrections.for_each_entry([&](std::size_t m, std::size_t l, double value) {
        if (const double base = blocks.coefficient(m, l); base != 0)
            saved[blocks.group_of(m)] -= base + value == 0 ? 2 : 1;
    });
    if (all_pay(0))
        return matrix;

    block_matrix kept{blocks.offsets, {}, {}};
    for (std::size_t g = 0; g < blocks.groups(); ++g) {
        if (pays(g))
            blocks.weights.for_each_in_row(
                g, [&](std::size_t h, double weight) { kept.weights.append(h, weight); });
        kept.weights.end_row();
        kept.diagonal.push_back(pays(g) ? blocks.diagonal[g] : 0);
    }
    const node_order& order = *matrix->order;
    std::vector<bool> listed(matrix->size);
    for (std::size_t row = 0; row < matrix->size; ++row)
        listed[order.node_at(row)] = !pays(blocks.group_of(row));
    const row_reader reader(matrix, listed);
    row_accumulator links;
    auto result = std::make_shared<plan>(block_plan(matrix->size, matrix->order, std::move(kept)));
    result->add<sparse_form>(matrix->size, [&](entry_sink emit) {
        corrections.for_each_entry([&](std::size_t m, std::size_t l, double value) {
            if (!listed[order.node_at(m)])
                emit(m, l, value);
        });
        for (std::size_t node = 0; node < matrix->size; ++node)
            if (listed[node])
                reader.for_each_link(node, links, [&](std::size_t source, double weight) {
                    emit(order.position_of(node), order.position_of(source), weight);
                });
    });
    return result;
}

} // namespace cia_odeint::detail

#endif
