#ifndef CIA_ODEINT_NETWORK_DETAIL_ROW_READER_HPP
#define CIA_ODEINT_NETWORK_DETAIL_ROW_READER_HPP

#include <cia_odeint/network/detail/plan.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Adds up the pieces of one row, at a cost in the columns touched.
class row_accumulator {
public:
    void resize(std::size_t columns) {
        at_least(values_, columns);
        at_least(seen_, columns);
    }

    void add(std::size_t column, double value) {
        if (std::exchange(seen_[column], char{1}) == 0) {
            touched_.push_back(to_index(column));
            values_[column] = value;
        } else {
            values_[column] += value;
        }
    }

    /// Calls `visit(column, value)` for each non-zero, and starts a new row.
    template <class Visit>
    void drain(Visit&& visit) {
        finished_.swap(touched_); // First, so that an exception from `visit` leaves no residue.
        touched_.clear();
        for (const node_index column : finished_)
            seen_[column] = 0;
        for (const node_index column : finished_)
            if (values_[column] != 0)
                visit(column, values_[column]);
    }

private:
    std::vector<double> values_;
    std::vector<char> seen_;
    std::vector<node_index> touched_;
    std::vector<node_index> finished_;
};

/// Lists the rows of A, in the user's nodes, from a plan without shared sums.
class row_reader {
public:
    /// Can read the nodes that `wanted` marks, or all if it is empty.
    explicit row_reader(std::shared_ptr<const plan> matrix, const std::vector<bool>& wanted = {})
        : plan_(std::move(matrix)) {
        require_undistributed(*plan_, "listing the links, as a direct sum does,");
        sparse_ = gather_rows(plan_->size, [&](auto&& emit) {
            plan_->sparse.for_each_entry([&](std::size_t row, std::size_t column, double value) {
                if (wanted.empty() || wanted[plan_->order->node_at(row)])
                    emit(row, column, value);
            });
        });
        for (const auto& addend : plan_->addends)
            addends_.emplace_back(addend, wanted);
    }

    /// Calls `visit(source node, weight)` once for each link into `node`.
    template <class Visit>
    void for_each_link(std::size_t node, row_accumulator& row, Visit&& visit) const {
        row.resize(plan_->size);
        accumulate(node, row);
        row.drain(visit);
    }

private:
    void accumulate(std::size_t node, row_accumulator& sum) const {
        const node_order& order = *plan_->order;
        const std::size_t row = order.position_of(node);
        const auto add = [&](std::size_t column, double a) { sum.add(order.node_at(column), a); };
        plan_->blocks.for_each_in_row(row, add);
        plan_->ring.for_each_in_row(row, add);
        for (std::size_t column = 0; column < plan_->dense.columns(); ++column)
            add(column, plan_->dense(row, column));
        for (std::size_t k = 0; k < plan_->rank(); ++k)
            for (std::size_t column = 0; column < plan_->size; ++column)
                add(column, plan_->left(row, k) * plan_->right(column, k));
        sparse_.for_each_in_row(row, add);
        for (const row_reader& addend : addends_)
            addend.accumulate(node, sum);
    }

    std::shared_ptr<const plan> plan_;
    row_matrix sparse_;
    std::vector<row_reader> addends_;
};

} // namespace cia_odeint::detail

#endif
