#ifndef CIA_ODEINT_SYSTEM_DETAIL_FEATURE_INTERACTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_FEATURE_INTERACTION_HPP

#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/network/detail/block_sum.hpp>
#include <cia_odeint/network/detail/network_sum.hpp>
#include <cia_odeint/network/detail/planner/cost_model.hpp>
#include <cia_odeint/system/detail/local_sum.hpp>

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Lift, sum, combine: the coupling's features go through the network's plan.
template <class Real>
class feature_interaction final : public interaction<Real> {
public:
    /// `listable` is the same matrix without shared sums, for a local sum. By default it is this
    /// one.
    feature_interaction(std::shared_ptr<const plan> matrix, coupling_part<Real> part,
                        row_weights weights, std::shared_ptr<const plan> listable = nullptr)
        : plan_(std::move(matrix)), part_(std::move(part)), weights_(std::move(weights)),
          local_(listable ? std::move(listable) : plan_),
          work_(static_cast<std::size_t>(cost(*plan_, *part_.features) / cost::per_nanosecond)) {}

    static double cost(const plan& matrix, const expansion_family<Real>& features) {
        return product_cost(matrix, features.rank()) +
               to_double(matrix.size) * features.node_cost();
    }

    void add_to(const evaluation<Real>& call) const override { evaluate(call, nullptr); }

    /// Where the state has the plan's order, each tile is started while it is in the cache.
    void start_and_add_to(const evaluation<Real>& call, slot_starter start) const override {
        const node_order* order = plan_->order.get();
        if (order == call.layout || (order->is_identity() && call.layout->is_identity()))
            evaluate(call, &start);
        else
            interaction<Real>::start_and_add_to(call, start);
    }

    std::shared_ptr<const node_order> order() const override { return plan_->order; }

    std::string describe() const override {
        if (part_.features->offset_degree() > 1)
            return message(part_.features->rank(),
                           " features about each block's own centre, and other links one by one");
        return message(part_.features->rank(), " features through ", plan_->terms(), " terms");
    }

private:
    struct workspace {
        range_finder<Real> ranges;
        std::vector<network_sum<Real>> sums;
        block_sum<Real> blocks;
        buffer<Real> tiles;
        buffer<Real> kept_features;
    };

    /// The stages of one evaluation, for a tile at a time.
    template <bool Tangent>
    class stages {
    public:
        using rows = batch_rows<Real, Tangent>;

        struct thread_tiles {
            rows x, out, scratch, features, sums;
        };

        stages(const feature_interaction& owner, const evaluation<Real>& call,
               const expansion<Real>& expanded, const state_range* ranges,
               const slot_starter* start, buffer<Real>& memory)
            : terms(expanded), rank(terms.rank()), threads(threads_for(owner.work_)), owner_(owner),
              call_(call), ranges_(ranges), start_(start), scratch_(terms.scratch_rows()),
              wide_(network_sum<Real>::tile_rows(rows::planes * rank)),
              per_thread_((rows::planes *
                               (owner.part_.inputs.size() + owner.part_.outputs.size() + scratch_) +
                           2 * wide_) *
                          tile_stride),
              memory_(at_least(memory, threads * per_thread_)) {}

        const expansion<Real>& terms;
        const std::size_t rank;
        const std::size_t threads;

        std::size_t features() const { return rows::planes * rank; }

        std::size_t count_at(std::size_t first) const {
            return std::min(tile_size, call_.nodes - first);
        }

        thread_tiles tiles_of(std::size_t thread) const {
            tile<Real> free(memory_ + thread * per_thread_);
            const auto take = [&](std::size_t n) {
                return rows::packed(free.take(rows::planes * n), n);
            };
            return {take(owner_.part_.inputs.size()), take(owner_.part_.outputs.size()),
                    take(scratch_), rows::packed(free.take(wide_), rank),
                    rows::packed(free.take(wide_), rank)};
        }

        void gather(std::size_t first, const thread_tiles& tiles) const {
            call_.gather(*owner_.plan_->order, owner_.part_.inputs, first, count_at(first),
                         tiles.x);
        }

        void lift(std::size_t first, const thread_tiles& tiles) const {
            gather(first, tiles);
            terms.lift({tiles.x, count_at(first), ranges_, tiles.scratch}, tiles.features);
        }

        void combine(std::size_t first, const thread_tiles& tiles) const {
            const std::size_t count = count_at(first);
            const node_order& order = *owner_.plan_->order;
            const row_weights& weights = owner_.weights_;
            if (terms.weighs_sums())
                weights.apply(order, first, count, tiles.sums.values, rows::planes * rank);
            terms.combine({tiles.x, count, ranges_, tiles.scratch}, tiles.features, tiles.sums,
                          tiles.out);
            if (start_ != nullptr)
                (*start_)(first, first + count);
            const tile<Real> result = tiles.out.plane(rows::planes - 1);
            if (terms.weighs_sums())
                scatter(call_, order, owner_.part_.outputs, first, count, result, weights.strength);
            else
                scatter(call_, order, owner_.part_.outputs, first, count, result, weights);
        }

    private:
        const feature_interaction& owner_;
        const evaluation<Real>& call_;
        const state_range* ranges_;
        const slot_starter* start_;
        std::size_t scratch_;
        std::size_t wide_;
        std::size_t per_thread_;
        Real* memory_;
    };

    void evaluate(const evaluation<Real>& call, const slot_starter* start) const {
        part_.require_unchanged();
        const auto space = workspaces_.borrow();
        const state_range* ranges = part_.features->needs_ranges()
                                        ? space->ranges.find(call, part_.inputs)
                                        : space->ranges.none(part_.inputs);
        std::shared_ptr<const expansion<Real>> terms;
        try {
            terms = part_.features->select(ranges);
        } catch (const outside_domain& outside) {
            fail_at_node(call, part_.inputs, outside);
        }
        if (terms->is_local(ranges)) {
            if (start != nullptr)
                parallel_ranges(call.nodes, call.nodes * call.dimension / 2, *start);
            return local_.add_to(call, part_, weights_, *terms, ranges);
        }
        const auto run = [&](const auto& stage) {
            if (block_sum<Real>::suits(*plan_))
                sum_blocks(stage, *space);
            else if (lifts_apart(stage))
                sum_network_apart(stage, at_least(space->sums, stage.threads));
            else
                sum_network(stage, *at_least(space->sums, 1));
        };
        if (call.direction == nullptr)
            run(stages<false>(*this, call, *terms, ranges, start, space->tiles));
        else
            run(stages<true>(*this, call, *terms, ranges, start, space->tiles));
    }

    template <class Stages>
    void sum_network(const Stages& stage, network_sum<Real>& sum) const {
        sum.start(*plan_, stage.features(), stage.threads);
        parallel_for(tile_count(plan_->size), stage.threads,
                     [&](std::size_t t, std::size_t thread) { lift_into(sum, stage, t, thread); });
        sum.prepare(stage.threads);
        parallel_for(
            plan_->sparse.panels(), stage.threads,
            [&](std::size_t panel, std::size_t thread) {
                finish_panel(sum, thread, stage, panel, thread);
            },
            plan_->sparse.entries() > 0 ? schedule::on_demand : schedule::even);
    }

    /// Where every thread reads most of a small table, cheap features are computed sooner than they
    /// are fetched from another core's cache. The further tables take at most 4 bytes an entry, for
    /// two features.
    template <class Stages>
    bool lifts_apart(const Stages& stage) const {
        constexpr std::size_t private_bytes = std::size_t{512} << 10;
        return stage.threads > 1 && stage.terms.lifts_cheaply() && has_only_blocks(*plan_) &&
               !plan_->remote && plan_->sparse.entries() >= 4 * (stage.threads - 1) * plan_->size &&
               plan_->size * stage.features() * sizeof(Real) <= private_bytes;
    }

    /// The same sums, from a table for each thread.
    template <class Stages>
    void sum_network_apart(const Stages& stage, network_sum<Real>* sums) const {
        const std::size_t panels = plan_->sparse.panels();
        alignas(64) std::atomic<std::size_t> next{0};
        parallel_for(stage.threads, stage.threads, [&](std::size_t share, std::size_t thread) {
            network_sum<Real>& sum = sums[share];
            sum.start(*plan_, stage.features(), 1);
            for (std::size_t t = 0; t < tile_count(plan_->size); ++t)
                lift_into(sum, stage, t, thread);
            sum.prepare(1);
            for (std::size_t panel = next++; panel < panels; panel = next++)
                finish_panel(sum, 0, stage, panel, thread);
        });
    }

    template <class Stages>
    static void lift_into(network_sum<Real>& sum, const Stages& stage, std::size_t t,
                          std::size_t thread) {
        const auto tiles = stage.tiles_of(thread);
        stage.lift(t * tile_size, tiles);
        sum.store(t * tile_size, stage.count_at(t * tile_size), tiles.features.values);
    }

    /// `user` numbers the thread among those that share `sum`.
    template <class Stages>
    void finish_panel(network_sum<Real>& sum, std::size_t user, const Stages& stage,
                      std::size_t panel, std::size_t thread) const {
        const auto tiles = stage.tiles_of(thread);
        sum.sum_panel(panel, user);
        const std::size_t height = plan_->sparse.panel_rows();
        const std::size_t last = std::min(plan_->size, (panel + 1) * height);
        for (std::size_t first = panel * height; first < last; first += tile_size) {
            if (stage.terms.combines_states())
                stage.gather(first, tiles);
            sum.load_features(first, stage.count_at(first), tiles.features.values);
            sum.load_sums(user, first, stage.count_at(first), tiles.sums.values);
            stage.combine(first, tiles);
        }
    }

    /// Features that would not stay in the cache are lifted twice instead, if that is cheap.
    template <class Stages>
    void sum_blocks(const Stages& stage, workspace& space) const {
        constexpr std::size_t cached_bytes = std::size_t{32} << 20;
        const std::size_t features = stage.features();
        const std::size_t tiles = tile_count(plan_->size);
        const bool keeps =
            !stage.terms.lifts_cheaply() || plan_->size * features * sizeof(Real) <= cached_bytes;
        const tile<Real> kept(
            at_least(space.kept_features, keeps ? tiles * features * tile_stride : 0));
        const auto tiles_for = [&](std::size_t t, std::size_t thread) {
            auto own = stage.tiles_of(thread);
            if (keeps)
                own.features = Stages::rows::packed(kept.from(t * features), stage.rank);
            return own;
        };
        space.blocks.start(*plan_, features);
        parallel_for(tiles, stage.threads, [&](std::size_t t, std::size_t thread) {
            const auto own = tiles_for(t, thread);
            stage.lift(t * tile_size, own);
            space.blocks.reduce_tile(t * tile_size, stage.count_at(t * tile_size),
                                     own.features.values);
        });
        space.blocks.prepare();
        parallel_for(tiles, stage.threads, [&](std::size_t t, std::size_t thread) {
            const auto own = tiles_for(t, thread);
            if (!keeps)
                stage.lift(t * tile_size, own);
            else if (stage.terms.combines_states())
                stage.gather(t * tile_size, own);
            space.blocks.assign_sums(t * tile_size, stage.count_at(t * tile_size),
                                     own.features.values, own.sums.values);
            stage.combine(t * tile_size, own);
        });
    }

    std::shared_ptr<const plan> plan_;
    coupling_part<Real> part_;
    row_weights weights_;
    local_sum<Real> local_;
    std::size_t work_;
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
