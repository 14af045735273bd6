#ifndef CIA_ODEINT_SYSTEM_DETAIL_PAIR_INTERACTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_PAIR_INTERACTION_HPP

#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/network/detail/pair_plan.hpp>
#include <cia_odeint/system/detail/fail_at_node.hpp>
#include <cia_odeint/system/detail/interaction.hpp>
#include <cia_odeint/system/detail/link_sum.hpp>
#include <cia_odeint/system/detail/range_finder.hpp>
#include <cia_odeint/system/detail/row_audit.hpp>

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The coupling sums a plan's blocks in its own way, and the corrections come from g itself.
template <class Real>
class block_interaction final : public interaction<Real> {
public:
    /// For a plan that `is_corrected_blocks`.
    block_interaction(std::shared_ptr<const plan> matrix, coupling_part<Real> part,
                      row_weights weights)
        : plan_(std::move(matrix)), part_(std::move(part)), weights_(std::move(weights)),
          blocks_(blocks_of(*plan_)), links_(stored_links(*plan_)),
          work_(work_in(to_double(links_ + links_per_member * blocks_.offsets.back()) *
                        part_.pairs->link_cost())),
          audit_(plan_) {}

    void add_to(const evaluation<Real>& call) const override {
        const auto space = workspaces_.borrow();
        const std::size_t threads = threads_for(work_);
        link_sum<Real>& sum = space->sum;
        sum.start(call, part_, *plan_->order, threads);
        const bool is_audited = blocks_.weights.entries() > 0 && part_.blocks->needs_audit();
        if (is_audited)
            audit_.start(sum, part_.tolerance / 2);
        if (blocks_.weights.entries() > 0) {
            part_.require_unchanged();
            const state_range* ranges =
                part_.blocks->needs_ranges() ? space->ranges.find(call, part_.inputs) : nullptr;
            try {
                part_.blocks->add_blocks({blocks_.offsets, blocks_.weights, blocks_.diagonal,
                                          part_.inputs.size(), sum.states(), sum.sums(),
                                          call.direction != nullptr, ranges, threads, *call.scope,
                                          sum, sum.errors()});
            } catch (const outside_domain& outside) {
                fail_at_node(call, part_.inputs, outside);
            }
        }
        if (space->corrections.empty())
            for (const auto& one : plan_->forms())
                if (one->route() == link_route::stored)
                    space->corrections.push_back(one->make_local_product());
        for (const auto& product : space->corrections)
            product->add({sum, threads, *call.scope, part_.inputs.size(), nullptr, [] {}});
        if (is_audited)
            direct_.set(audit_.finish(sum, space->direct, *call.scope));
        sum.finish(call, *plan_->order, weights_);
    }

    std::shared_ptr<const node_order> order() const override { return plan_->order; }

    double loads() const override { return cost::per_nanosecond * to_double(work_); }
    bool is_shortcut() const override { return blocks_.weights.entries() > 0; }

    std::string describe() const override {
        const std::size_t blocks = blocks_.weights.entries();
        const std::string how = blocks > 0 ? part_.blocks->describe() : "";
        return message(blocks, " blocks", how.empty() ? "" : " (" + how + ")", ", and ", links_,
                       " links one by one", direct_.describe());
    }

private:
    static constexpr std::size_t links_per_member = 8; // What a block's node costs.

    struct workspace {
        range_finder<Real> ranges;
        link_sum<Real> sum;
        direct_rows<Real> direct;
        std::vector<std::unique_ptr<local_product>> corrections;
    };

    static std::size_t stored_links(const plan& matrix) {
        std::size_t count = 0;
        for (const auto& one : matrix.forms())
            count += one->route() == link_route::stored ? one->terms() : 0;
        return count;
    }

    std::shared_ptr<const plan> plan_;
    coupling_part<Real> part_;
    row_weights weights_;
    const block_matrix& blocks_;
    std::size_t links_;
    std::size_t work_;
    row_audit<Real> audit_;
    direct_row_count direct_;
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
        const std::size_t threads = threads_for(work_in(links_ * part_.pairs->link_cost()));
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
        space->sum.finish(call, users, weights_);
    }

    std::shared_ptr<const node_order> order() const override { return nullptr; }
    std::string describe() const override { return "the direct sum"; }
    double loads() const override { return links_ * part_.pairs->link_cost(); }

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
