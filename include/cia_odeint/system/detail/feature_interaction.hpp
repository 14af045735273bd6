#ifndef CIA_ODEINT_SYSTEM_DETAIL_FEATURE_INTERACTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_FEATURE_INTERACTION_HPP

#include <cia_odeint/detail/pool.hpp>
#include <cia_odeint/network/detail/network_sum.hpp>
#include <cia_odeint/network/planner/cost_model.hpp>
#include <cia_odeint/system/detail/interaction.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>

namespace cia_odeint::detail {

/// Lift, sum, combine: the coupling's features go through the network's plan.
template <class Real>
class feature_interaction final : public interaction<Real> {
public:
    feature_interaction(std::shared_ptr<const plan> matrix, coupling_part<Real> part,
                        row_weights weights)
        : plan_(std::move(matrix)), part_(std::move(part)), weights_(std::move(weights)),
          work_(static_cast<std::size_t>(cost(*plan_, *part_.features) / cost::per_nanosecond)) {}

    static double cost(const plan& matrix, const expansion_family<Real>& features) {
        return product_cost(matrix, features.rank()) +
               to_double(matrix.size) * features.node_cost();
    }

    void add_to(const evaluation<Real>& call) const override {
        const auto space = workspaces_.borrow();
        const state_range* ranges = part_.features->needs_ranges()
                                        ? space->ranges.find(call, part_.inputs)
                                        : space->ranges.none(part_.inputs);
        std::shared_ptr<const expansion<Real>> features;
        try {
            features = part_.features->select(ranges);
        } catch (const outside_domain& outside) {
            fail_at_node(call, part_.inputs, outside);
        }
        if (call.direction == nullptr)
            run<false>(call, *features, ranges, *space);
        else
            run<true>(call, *features, ranges, *space);
    }

    std::shared_ptr<const node_order> order() const override { return plan_->order; }

    std::string describe() const override {
        return message(part_.features->rank(), " features through ", plan_->terms(), " terms");
    }

private:
    struct workspace {
        range_finder<Real> ranges;
        network_sum<Real> sum;
        buffer<Real> tiles;
    };

    /// One thread's tiles.
    template <bool Tangent>
    struct thread_tiles {
        using rows = batch_rows<Real, Tangent>;
        rows x, out, scratch, features, sums;
    };

    template <bool Tangent>
    void run(const evaluation<Real>& call, const expansion<Real>& terms, const state_range* ranges,
             workspace& space) const {
        using rows = batch_rows<Real, Tangent>;
        const std::size_t rank = terms.rank();
        const std::size_t outputs = part_.outputs.size();
        const std::size_t scratch = terms.scratch_rows();
        const std::size_t wide = network_sum<Real>::tile_rows(rows::planes * rank);
        const std::size_t per_thread =
            (rows::planes * (part_.inputs.size() + outputs + scratch) + 2 * wide) * tile_stride;
        const std::size_t threads = threads_for(work_);
        Real* const memory = at_least(space.tiles, threads * per_thread);
        const auto tiles_of = [&](std::size_t thread) {
            tile<Real> free(memory + thread * per_thread);
            const auto take = [&](std::size_t n) {
                return rows::packed(free.take(rows::planes * n), n);
            };
            return thread_tiles<Tangent>{take(part_.inputs.size()), take(outputs), take(scratch),
                                         rows::packed(free.take(wide), rank),
                                         rows::packed(free.take(wide), rank)};
        };
        const node_order& order = *plan_->order;
        network_sum<Real>& sum = space.sum;

        sum.start(*plan_, rows::planes * rank, threads);
        parallel_for(tile_count(call.nodes), threads, [&](std::size_t t, std::size_t thread) {
            const auto tiles = tiles_of(thread);
            const std::size_t first = t * tile_size;
            const std::size_t count = std::min(tile_size, call.nodes - first);
            call.gather(order, part_.inputs, first, count, tiles.x);
            terms.lift({tiles.x, count, ranges, tiles.scratch}, tiles.features);
            sum.store(first, count, tiles.features.values);
        });
        sum.prepare(threads);

        const bool reads_states = terms.combines_states();
        const auto finish_tile = [&](std::size_t first, std::size_t count, std::size_t thread) {
            const auto tiles = tiles_of(thread);
            if (reads_states)
                call.gather(order, part_.inputs, first, count, tiles.x);
            sum.load_features(first, count, tiles.features.values);
            sum.load_sums(thread, first, count, tiles.sums.values);
            if (terms.weighs_sums())
                weights_.apply(order, first, count, tiles.sums.values, rows::planes * rank);
            terms.combine({tiles.x, count, ranges, tiles.scratch}, tiles.features, tiles.sums,
                          tiles.out);
            const tile<Real> result = tiles.out.plane(rows::planes - 1);
            if (terms.weighs_sums())
                scatter(call, order, part_.outputs, first, count, result, weights_.strength);
            else
                scatter(call, order, part_.outputs, first, count, result, weights_);
        };
        const std::size_t height = plan_->sparse.panel_rows();
        parallel_for(
            plan_->sparse.panels(), threads,
            [&](std::size_t panel, std::size_t thread) {
                sum.sum_panel(panel, thread);
                const std::size_t last = std::min(call.nodes, (panel + 1) * height);
                for (std::size_t first = panel * height; first < last; first += tile_size)
                    finish_tile(first, std::min(tile_size, last - first), thread);
            },
            plan_->sparse.entries() > 0 ? schedule::on_demand : schedule::even);
    }

    std::shared_ptr<const plan> plan_;
    coupling_part<Real> part_;
    row_weights weights_;
    std::size_t work_;
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
