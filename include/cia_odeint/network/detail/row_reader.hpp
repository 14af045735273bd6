#ifndef CIA_ODEINT_NETWORK_DETAIL_ROW_READER_HPP
#define CIA_ODEINT_NETWORK_DETAIL_ROW_READER_HPP

#include <cia_odeint/network/detail/plan.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Lists the rows of A, in the user's nodes.
class row_reader {
public:
    /// Can read the nodes that `wanted` marks, or all if it is empty.
    explicit row_reader(std::shared_ptr<const plan> matrix, const std::vector<bool>& wanted = {})
        : plan_(std::move(matrix)) {
        plan_->scope->require_whole("listing the links, as a direct sum does,");
        for (const auto& one : plan_->forms())
            listers_.push_back(one->rows([&](std::size_t row) {
                return wanted.empty() || wanted[plan_->order->node_at(row)];
            }));
    }

    /// Calls `visit(source node, weight)` once for each link into `node`.
    template <class Visit>
    void for_each_link(std::size_t node, row_accumulator& row, Visit&& visit) const {
        row.resize(plan_->size);
        add_row(node, row);
        row.drain(visit);
    }

    void add_row(std::size_t node, row_accumulator& sum) const {
        for (const row_lister& list : listers_)
            list(plan_->order->position_of(node), {sum, *plan_->order});
    }

private:
    std::shared_ptr<const plan> plan_;
    std::vector<row_lister> listers_;
};

} // namespace cia_odeint::detail

#endif
