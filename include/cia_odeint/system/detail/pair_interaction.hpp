#ifndef CIA_ODEINT_SYSTEM_DETAIL_PAIR_INTERACTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_PAIR_INTERACTION_HPP

#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/network/detail/planner/pair_plan.hpp>
#include <cia_odeint/system/detail/link_sum.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The coupling sums a plan's blocks in its own way, and the corrections come from g itself.
template <class Real>
class block_interaction final : public interaction<Real> {
public:
    /// The plan has no other forms than blocks and corrections.
    block_interaction(std::shared_ptr<const plan> matrix, coupling_part<Real> part,
                      row_weights weights)
        : plan_(std::move(matrix)), part_(std::move(part)), weights_(std::move(weights)),
          work_(static_cast<std::size_t>(
              to_double(plan_->sparse.entries() + std::size_t{8} * plan_->blocks.offsets.back()) *
              part_.pairs->link_cost() / cost::per_nanosecond)) {}

    void add_to(const evaluation<Real>& call) const override {
        const auto space = workspaces_.borrow();
        const std::size_t threads = threads_for(work_);
        link_sum<Real>& sum = space->sum;
        const remote_links* remote = plan_->remote.get();
        sum.start(call, part_, *plan_->order, threads,
                  remote != nullptr ? remote->sparse.columns() : 0);
        if (plan_->blocks.weights.entries() > 0) {
            part_.require_unchanged();
            const state_range* ranges =
                part_.blocks->needs_ranges() ? space->ranges.find(call, part_.inputs) : nullptr;
            try {
                part_.blocks->add_blocks({plan_->blocks.offsets, plan_->blocks.weights,
                                          sum.states(), sum.sums(), call.direction != nullptr,
                                          ranges, threads, call.ranks});
            } catch (const outside_domain& outside) {
                fail_at_node(call, part_.inputs, outside);
            }
        }
        sum.add_entries(*plan_, threads);
        sum.finish(call, *plan_->order, weights_, threads);
    }

    std::shared_ptr<const node_order> order() const override { return plan_->order; }

    std::string describe() const override {
        return message(plan_->blocks.weights.entries(), " blocks, and ", plan_->sparse.entries(),
                       " links one by one");
    }

private:
    struct workspace {
        range_finder<Real> ranges;
        link_sum<Real> sum;
    };

    std::shared_ptr<const plan> plan_;
    coupling_part<Real> part_;
    row_weights weights_;
    std::size_t work_;
    pool<workspace> workspaces_;
};

/// The direct sum: g for every link, with the links listed afresh in each evaluation, so that a
/// dense network still takes no memory.
template <class Real>
class direct_interaction final : public interaction<Real> {
public:
    /// Sums the rows that `wanted` marks, or all if it is empty.
    direct_interaction(const std::shared_ptr<const plan>& matrix, coupling_part<Real> part,
                       row_weights weights, std::vector<bool> wanted)
        : reader_(matrix, wanted), part_(std::move(part)), weights_(std::move(weights)),
          wanted_(std::move(wanted)), links_(estimate_entries(*matrix)) {}

    void add_to(const evaluation<Real>& call) const override {
        constexpr std::size_t rows_per_task = 16;
        const auto space = workspaces_.borrow();
        const std::size_t threads = threads_for(static_cast<std::size_t>(
            std::min(1e12, links_ * part_.pairs->link_cost() / cost::per_nanosecond)));
        const node_order users;
        space->sum.start(call, part_, users, threads);
        at_least(space->rows, threads);
        parallel_for(
            divide_up(call.nodes, rows_per_task), threads,
            [&](std::size_t task, std::size_t thread) {
                space->sum.add_links(thread, [&](auto&& add) {
                    const std::size_t last = std::min(call.nodes, (task + 1) * rows_per_task);
                    for (std::size_t m = task * rows_per_task; m < last; ++m)
                        if (wanted_.empty() || wanted_[m])
                            reader_.for_each_link(m, space->rows[thread],
                                                  [&](std::size_t l, double a) { add(m, l, a); });
                });
            },
            schedule::on_demand);
        space->sum.finish(call, users, weights_, threads);
    }

    std::shared_ptr<const node_order> order() const override { return nullptr; }
    std::string describe() const override { return "the direct sum"; }

private:
    struct workspace {
        link_sum<Real> sum;
        std::vector<row_accumulator> rows;
    };

    row_reader reader_;
    coupling_part<Real> part_;
    row_weights weights_;
    std::vector<bool> wanted_;
    double links_;
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
