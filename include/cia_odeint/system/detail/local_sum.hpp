#ifndef CIA_ODEINT_SYSTEM_DETAIL_LOCAL_SUM_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_LOCAL_SUM_HPP

#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/network/detail/pair_plan.hpp>
#include <cia_odeint/network/detail/summands.hpp>
#include <cia_odeint/system/detail/fail_at_node.hpp>
#include <cia_odeint/system/detail/local_tiles.hpp>
#include <cia_odeint/system/detail/row_audit.hpp>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Sums an expansion that does not hold, or would cancel, across the whole network. Each form
/// gives its sets of senders pivots of their own, or takes its links from g itself.
template <class Real>
class local_sum {
public:
    /// Nothing is prepared before the first use.
    explicit local_sum(std::shared_ptr<const plan> matrix) : plan_(std::move(matrix)) {}

    /// Returns the number of rows that went link by link.
    std::size_t add_to(const evaluation<Real>& call, const coupling_part<Real>& part,
                       const row_weights& weights, const expansion<Real>& expanded,
                       const state_range* ranges) const {
        prepare(part);
        const auto space = workspaces_.borrow();
        const std::optional<outside_domain> outliers = expanded.outliers(ranges);
        const auto refuse_if = [&](bool fails, const char* reason) {
            if (call.scope->anywhere(fails))
                fail_at_node(call, part.inputs,
                             {outliers->input, outliers->value, message(outliers->what(), reason)});
        };
        std::atomic<bool> lacks_senders{false};
        const auto on_outlier = [&] { lacks_senders = !call.scope->is_whole(); };
        link_sum<Real>& links = space->links;
        std::size_t product = 0;
        // The difference of two distant phases is rounded, which their features do not repeat.
        const bool is_noisy =
            std::any_of(ranges, ranges + part.inputs.size(),
                        [](const state_range& one) { return one.width() > most_roundings; });
        std::size_t direct = 0;
        for (std::size_t s = 0; s < summands_.size(); ++s) {
            const std::shared_ptr<const plan>& matrix = summands_[s];
            const std::size_t threads = threads_for(work_of(*matrix, part, expanded));
            links.start(call, part, *matrix->order, threads);
            audits_[s].start(links, expanded.relative_error(), is_noisy);
            at_least(space->tiles, threads);
            space->of_thread.clear();
            for (local_tiles<Real>& tiles : space->tiles) {
                tiles.start(expanded, part, call.planes(), ranges, links);
                space->of_thread.push_back(&tiles);
            }
            for (const auto& one : matrix->forms()) {
                if (product == space->products.size())
                    space->products.push_back(one->make_local_product());
                space->products[product++]->add({links, threads, *call.scope, part.inputs.size(),
                                                 space->of_thread.data(), on_outlier});
            }
            if (outliers)
                refuse_if(lacks_senders,
                          ". A distributed network cannot sum such a node's blocks link by link");
            direct += audits_[s].finish(links, space->direct, *call.scope);
            if (outliers && part.has_named_fit)
                refuse_if(links.has_lost_finiteness(),
                          ". The coupling itself is not finite for these states");
            links.finish(call, *matrix->order, weights);
        }
        return direct;
    }

private:
    struct workspace {
        link_sum<Real> links;
        direct_rows<Real> direct;
        std::vector<local_tiles<Real>> tiles;
        std::vector<pivot_tiles*> of_thread;
        std::vector<std::unique_ptr<local_product>> products; // Of each summand's forms.
    };

    static std::size_t work_of(const plan& matrix, const coupling_part<Real>& part,
                               const expansion<Real>& expanded) {
        constexpr double lifts_per_node = 3;
        double loads = lifts_per_node * to_double(matrix.size) * expanded.node_cost();
        for (const auto& one : matrix.forms())
            loads +=
                one->route() == link_route::expanded ? 0 : one->links() * part.pairs->link_cost();
        return work_in(loads);
    }

    void prepare(const coupling_part<Real>& part) const {
        constexpr double block_overhead = 32; // In nodes.
        const std::lock_guard<std::mutex> lock(mutex_);
        if (!summands_.empty())
            return;
        std::vector<std::shared_ptr<const plan>> all = summands_of(plan_);
        for (std::shared_ptr<const plan>& matrix : all)
            matrix = keep_paying_blocks(matrix, [&](double receivers, double senders) {
                return (block_overhead + receivers + senders) * part.features->node_cost() /
                       part.pairs->link_cost();
            });
        for (const std::shared_ptr<const plan>& matrix : all)
            audits_.emplace_back(matrix);
        summands_ = std::move(all);
    }

    std::shared_ptr<const plan> plan_;
    mutable std::mutex mutex_;
    mutable std::vector<std::shared_ptr<const plan>> summands_;
    mutable std::deque<row_audit<Real>> audits_; // Of each summand.
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
