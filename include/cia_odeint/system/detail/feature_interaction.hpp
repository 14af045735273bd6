#ifndef CIA_ODEINT_SYSTEM_DETAIL_FEATURE_INTERACTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_FEATURE_INTERACTION_HPP

#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/system/detail/local_sum.hpp>
#include <cia_odeint/system/detail/pipeline.hpp>
#include <cia_odeint/system/detail/range_finder.hpp>

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <utility>

namespace cia_odeint::detail {

/// Sums a coupling by its features: through the pipeline if one set of them serves the whole
/// network, and otherwise with a pivot for each set of senders.
template <class Real>
class feature_interaction final : public interaction<Real> {
public:
    /// Makes the sums that stand in while no expansion holds.
    using fallback = std::function<interaction_list<Real>()>;

    /// `for_local` is the same matrix, as a local sum should take it. By default it is this one.
    /// Without a `stand_in`, all rows are summed one by one. An automatic fit whose nodes cost
    /// more than `budget` gives way too.
    feature_interaction(std::shared_ptr<const plan> matrix, coupling_part<Real> part,
                        row_weights weights, std::shared_ptr<const plan> for_local = nullptr,
                        fallback stand_in = nullptr, double budget = HUGE_VAL)
        : plan_(std::move(matrix)), part_(std::move(part)), weights_(std::move(weights)),
          local_(for_local ? std::move(for_local) : plan_),
          work_(work_in(cost(*plan_, *part_.features))), taken_(plan_, swamp_guard<Real>::probes),
          is_guarded_(part_.pairs && !plan_->mixes_rows()), make_stand_in_(std::move(stand_in)),
          budget_(budget) {}

    static double cost(const plan& matrix, const expansion_family<Real>& features) {
        return matrix.cost(features.rank()) + to_double(matrix.size) * features.node_cost();
    }

    void add_to(const evaluation<Real>& call) const override { add_between(call, {}); }

    void add_between(const evaluation<Real>& call, node_stages stages) const override {
        part_.require_unchanged();
        const auto space = workspaces_.borrow();
        const state_range* ranges =
            part_.features->needs_ranges() || part_.features->is_always_local()
                ? space->ranges.find(call, part_.inputs)
                : space->ranges.none(part_.inputs);
        if (part_.features->needs_cores())
            space->ranges.find_cores(call, part_.inputs);
        std::shared_ptr<const expansion<Real>>& expanded = space->expanded;
        try {
            if (!expanded || part_.features->needs_ranges())
                expanded = part_.features->select_within(ranges, budget_, call.nodes);
        } catch (const outside_domain& outside) {
            fail_at_node(call, part_.inputs, outside);
        }
        const bool gives_way =
            !expanded || (part_.tolerance > 0 && must_give_way(call, *expanded, ranges));
        if (has_given_way_.load(std::memory_order_relaxed) != gives_way)
            has_given_way_ = gives_way;
        if (part_.tolerance > 0 && !gives_way) {
            latest_rank_ = expanded->rank();
            has_outliers_ = expanded->outliers(ranges).has_value();
        }
        const bool is_piped = !gives_way && !expanded->is_local(ranges);
        between_stages(call, stages, is_piped && call.has_order(*plan_->order),
                       [&](node_stages by_tile) {
                           if (is_piped)
                               direct_.set(pipe(call, *space, ranges, by_tile));
                           else if (!gives_way)
                               direct_.set(local_.add_to(call, part_, weights_, *expanded, ranges));
                           else
                               stand_in(call, *space);
                       });
    }

    std::shared_ptr<const node_order> order() const override { return plan_->order; }

    double loads() const override { return cost(*plan_, *part_.features); }
    bool is_shortcut() const override { return true; }

    std::string describe() const override {
        const std::size_t rank = latest_rank_ > 0 ? latest_rank_.load() : part_.features->rank();
        const std::string how =
            part_.features->is_always_local()
                ? message(rank,
                          " features about each block's own centre, and other links one by one")
                : message(rank, rank == 1 ? " feature" : " features", " through ", plan_->terms(),
                          " terms");
        if (!has_given_way_)
            return how +
                   (has_outliers_ ? "; at the last evaluation the states were too far apart for "
                                    "one fit, so the links of outliers went one by one"
                                  : "") +
                   direct_.describe();
        return message(
            how,
            "; at the last evaluation no affordable fit held on the states' range, so it took ",
            make_stand_in_ ? stand_in_.get(make_stand_in_)[0]->describe() : "all links one by one");
    }

private:
    struct workspace {
        range_finder<Real> ranges;
        std::shared_ptr<const expansion<Real>> expanded; // The latest.
        pipeline<Real> stages;
        link_sum<Real> links;
        direct_rows<Real> direct;
    };

    /// On blocks, a tree beats a fit with a floor or with outliers. A distributed network cannot
    /// send single outliers along their links.
    bool must_give_way(const evaluation<Real>& call, const expansion<Real>& expanded,
                       const state_range* ranges) const {
        const bool has_tree =
            part_.blocks && make_stand_in_ && plan_->find<block_form>() != nullptr;
        return expanded.node_cost() * to_double(call.nodes) > budget_ ||
               (call.direction != nullptr && !expanded.has_slopes()) ||
               (has_tree && expanded.has_error_floor()) ||
               ((has_tree || !call.scope->is_whole()) && !part_.has_named_fit &&
                expanded.outliers(ranges));
    }

    /// Returns the number of rows that went link by link.
    std::size_t pipe(const evaluation<Real>& call, workspace& space, const state_range* ranges,
                     node_stages by_tile) const {
        space.stages.run({call, *plan_, part_, weights_, *space.expanded, ranges, by_tile,
                          threads_for(work_), is_guarded_ ? &taken_ : nullptr});
        if (!is_guarded_ || !call.scope->anywhere(!space.stages.doubts().empty()))
            return 0;
        const std::size_t rows = add_directly(call, space, [&] {
            for (const auto& [row, output] : space.stages.doubts())
                space.links.results_of(row)[output] = NAN;
        });
        run_on_all(call, by_tile.after); // It has seen those rows without their sums.
        return rows;
    }

    BOOST_NOINLINE std::size_t add_directly(const evaluation<Real>& call, workspace& space,
                                            function_ref<void()> mark) const {
        space.links.start(call, part_, *plan_->order, threads_for(work_));
        mark();
        const std::size_t rows =
            space.direct.replace_marked(space.links, taken_.walker(), *call.scope);
        space.links.finish(call, *plan_->order, weights_);
        return rows;
    }

    void stand_in(const evaluation<Real>& call, workspace& space) const {
        if (make_stand_in_)
            for (const auto& sum : stand_in_.get(make_stand_in_))
                sum->add_to(call);
        else
            add_directly(call, space, [&] {
                std::fill_n(space.links.sums(), call.nodes * call.planes() * part_.outputs.size(),
                            NAN);
            });
    }

    std::shared_ptr<const plan> plan_;
    coupling_part<Real> part_;
    row_weights weights_;
    local_sum<Real> local_;
    std::size_t work_;
    taken_links taken_;
    bool is_guarded_;
    fallback make_stand_in_;
    double budget_;
    lazy<interaction_list<Real>> stand_in_;
    // What the latest evaluation did, for the description.
    mutable std::atomic<bool> has_given_way_{false};
    mutable std::atomic<bool> has_outliers_{false};
    mutable std::atomic<std::size_t> latest_rank_{0}; // Of an automatic fit.
    direct_row_count direct_;
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
