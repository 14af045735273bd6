#ifndef CIA_ODEINT_SYSTEM_DETAIL_LOCAL_SUM_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_LOCAL_SUM_HPP

#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/network/detail/planner/pair_plan.hpp>
#include <cia_odeint/system/detail/local_blocks.hpp>
#include <cia_odeint/system/detail/local_ring.hpp>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Sums an expansion that does not hold, or would cancel, across the whole network. Each block,
/// factor and stretch of a ring has a pivot of its own, and all other entries come from g itself.
template <class Real>
class local_sum {
public:
    /// The plan has no shared sums. Nothing is prepared before the first use.
    explicit local_sum(std::shared_ptr<const plan> matrix) : plan_(std::move(matrix)) {}

    void add_to(const evaluation<Real>& call, const coupling_part<Real>& part,
                const row_weights& weights, const expansion<Real>& terms,
                const state_range* ranges) const {
        prepare(part);
        const auto space = workspaces_.borrow();
        const std::optional<outside_domain> outliers = terms.outliers(ranges);
        const auto refuse = [&](const char* reason) {
            fail_at_node(call, part.inputs,
                         {outliers->input, outliers->value, message(outliers->what(), reason)});
        };
        std::atomic<bool> lacks_senders{false};
        const auto on_outlier = [&] { lacks_senders = call.ranks != nullptr; };
        for (const std::shared_ptr<const plan>& matrix : addends_) {
            const std::size_t threads = threads_for(static_cast<std::size_t>(std::min(
                1e12,
                (to_double(matrix->sparse.entries() + matrix->size * matrix->dense.columns()) *
                     part.pairs->link_cost() +
                 3 * to_double(matrix->size) * terms.node_cost()) /
                    cost::per_nanosecond)));
            const remote_links* remote = matrix->remote.get();
            link_sum<Real>& links = space->links;
            links.start(call, part, *matrix->order, threads,
                        std::max(remote != nullptr ? remote->sparse.columns() : 0,
                                 line_.route ? line_.route->ghosts() : 0));
            at_least(space->tiles, threads);
            for (local_tiles<Real>& tiles : space->tiles)
                tiles.start(terms, part, call.direction != nullptr, ranges, links);
            add_forms(
                {links, space->tiles.data(), threads, part.inputs.size(), call.ranks, on_outlier},
                *matrix, *space);
            if (outliers && on_any_process(call, lacks_senders))
                refuse(". A distributed network cannot sum such a node's blocks link by link");
            if (outliers && on_any_process(call, links.has_lost_finiteness(call.nodes)))
                refuse(". The coupling itself is not finite for these states");
            links.finish(call, *matrix->order, weights, threads);
        }
    }

private:
    struct workspace {
        link_sum<Real> links;
        std::vector<local_tiles<Real>> tiles;
        local_blocks<Real> blocks;
        local_ring<Real> ring;
    };

    static bool on_any_process(const evaluation<Real>& call, bool here) {
        double anywhere = here ? 1 : 0;
        if (call.ranks != nullptr)
            call.ranks->max(&anywhere, 1);
        return anywhere > 0;
    }

    void prepare(const coupling_part<Real>& part) const {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (!addends_.empty())
            return;
        if (plan_->remote && plan_->remote->ring.size > 0)
            line_ = plan_->remote->gather(plan_->remote->window_line(false));
        std::vector<std::shared_ptr<const plan>> all{plan_};
        for (std::size_t i = 0; i < all.size(); ++i) {
            const plan& matrix = *all[i];
            all.insert(all.end(), matrix.addends.begin(), matrix.addends.end());
            if (has_only_blocks(matrix) && !matrix.remote)
                all[i] = keep_paying_blocks(all[i], [&](double receivers, double senders) {
                    return (32 + receivers + senders) * part.features->node_cost() /
                           part.pairs->link_cost();
                });
        }
        addends_ = std::move(all);
    }

    void add_forms(const local_job<Real>& job, const plan& matrix, workspace& space) const {
        if (matrix.blocks.groups() > 0)
            space.blocks.add_blocks(job, matrix.blocks);
        for (std::size_t k = 0; k < matrix.rank(); ++k)
            space.blocks.add_factors(job, matrix, k);
        if (const ring_matrix& ring = matrix.ring; ring.size > 0)
            space.ring.add(job, ring, matrix.size,
                           [&](std::size_t i) { return ring.window_start(i); });
        if (line_.route) {
            job.links.fetch_ghosts(*line_.route, matrix.size, [] {});
            space.ring.add(job, matrix.remote->ring, matrix.size,
                           [&](std::size_t i) -> std::size_t { return line_.numbers[i]; });
        }
        parallel_for(matrix.dense.columns(), job.threads, [&](std::size_t m, std::size_t thread) {
            job.links.add_links(thread, [&](auto&& add) {
                matrix.dense.for_each_in_row(m, [&](std::size_t l, double a) { add(m, l, a); });
            });
        });
        job.links.add_entries(matrix, job.threads);
    }

    std::shared_ptr<const plan> plan_;
    mutable std::mutex mutex_;
    mutable std::vector<std::shared_ptr<const plan>> addends_; // With the plan itself.
    mutable gathered_rows line_;                               // Of a distributed ring.
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
