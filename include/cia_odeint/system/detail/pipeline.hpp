#ifndef CIA_ODEINT_SYSTEM_DETAIL_PIPELINE_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_PIPELINE_HPP

#include <cia_odeint/detail/magnitude.hpp>
#include <cia_odeint/network/detail/pair_plan.hpp>
#include <cia_odeint/network/detail/sum/block_sum.hpp>
#include <cia_odeint/network/detail/sum/table_sum.hpp>
#include <cia_odeint/system/detail/hand_over.hpp>
#include <cia_odeint/system/detail/swamp_guard.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <mutex>
#include <vector>

namespace cia_odeint::detail {

/// Lift, sum, combine: takes a coupling's features through a plan, a tile of nodes at a time, and
/// hands each tile's result on. It keeps its memory from one evaluation to the next.
///
/// A result that is swamped or not finite is handed on as 0, and listed as a doubt.
template <class Real>
class pipeline {
public:
    struct job {
        const evaluation<Real>& call;
        const plan& matrix;
        const coupling_part<Real>& part;
        const row_weights& weights;
        const expansion<Real>& expanded;
        const state_range* ranges;
        node_stages stages; ///< Null unless the call's slots have the plan's order.
        std::size_t threads;
        const taken_links* taken; ///< Of the plan. Null if no row could be summed in another way.
    };

    struct doubt {
        std::size_t row;
        std::size_t output;
    };

    /// Those of the latest run, in no particular order.
    const std::vector<doubt>& doubts() const { return doubts_; }

    /// Each crew of threads lifts all features into a sum of its own, and the crews share out the
    /// panels. As a rule there is one.
    void run(const job& work) {
        const std::size_t features = work.call.planes() * work.expanded.rank();
        const std::size_t crews = lifts_apart(work, features) ? work.threads : 1;
        const std::size_t crew_size = work.threads / crews;
        make_room(work, features, crews);
        const row_kernels<Real>* on_rows =
            has_tables_ && work.call.planes() == 1 ? work.expanded.on_rows() : nullptr;
        doubts_.clear();
        alignas(64) std::atomic<std::size_t> next_panel{0};
        parallel_for(crews, crews, [&](std::size_t crew, std::size_t /*thread*/) {
            network_sum<Real>& sum = *sums_[crew];
            const expansion_tiles<Real>* tiles = &tiles_[crew * crew_size];
            swamp_guard<Real>* guard =
                work.taken != nullptr && !work.expanded.is_bounded() ? &guards_[crew] : nullptr;
            if (guard != nullptr)
                guard->start(*work.taken, work.expanded, crew_size);
            sum.start(features,
                      work.expanded.lifts_cheaply() &&
                          (guard == nullptr || work.taken->heaviest_row() == 0),
                      crew_size);
            parallel_for(tile_count(work.call.nodes), crew_size,
                         [&](std::size_t t, std::size_t thread) {
                             if (on_rows != nullptr)
                                 lift_rows(work, *on_rows, static_cast<table_sum<Real>&>(sum),
                                           t * tile_size, tiles[thread]);
                             else
                                 lift(work, sum, guard, thread, t * tile_size, tiles[thread]);
                         });
            sum.prepare(crew_size);
            if (guard != nullptr)
                guard->prepare(*work.call.scope);
            // Only the tiles look for results that are not finite.
            const bool ends_on_rows = on_rows != nullptr && sum.has_finite_sums();
            const auto finish_panel = [&](std::size_t panel, std::size_t thread) {
                if (std::size_t due = panel;
                    crews > 1 && !next_panel.compare_exchange_strong(due, panel + 1))
                    return;
                sum.sum_panel(panel, thread);
                const std::size_t last = std::min(work.call.nodes, (panel + 1) * sum.panel_rows);
                for (std::size_t first = panel * sum.panel_rows; first < last; first += tile_size)
                    if (ends_on_rows)
                        hand_over_rows(work, *on_rows, static_cast<table_sum<Real>&>(sum), thread,
                                       first, tiles[thread]);
                    else
                        combine(work, sum, guard, thread, first, tiles[thread]);
            };
            parallel_for(divide_up(work.call.nodes, sum.panel_rows), crew_size, finish_panel,
                         sum.panel_order);
        });
    }

private:
    static std::size_t count_at(const job& work, std::size_t first) {
        return std::min(tile_size, work.call.nodes - first);
    }

    static void lift(const job& work, network_sum<Real>& sum, swamp_guard<Real>* guard,
                     std::size_t thread, std::size_t first, expansion_tiles<Real> tiles) {
        const std::size_t count = count_at(work, first);
        tiles.features = sum.place_of(first, tiles.features);
        work.call.gather(*work.matrix.order, work.part.inputs, first, count, tiles.x);
        tiles.lift(count);
        if (guard != nullptr)
            guard->note(thread, tiles.features, count);
        sum.store(first, count, tiles.features);
    }

    void combine(const job& work, network_sum<Real>& sum, const swamp_guard<Real>* guard,
                 std::size_t thread, std::size_t first, expansion_tiles<Real> tiles) {
        const std::size_t count = count_at(work, first);
        const node_order& order = *work.matrix.order;
        tiles.features = sum.place_of(first, tiles.features);
        const bool has_features = sum.recall(first, count, tiles.features);
        if (!has_features || work.expanded.combines_states())
            work.call.gather(order, work.part.inputs, first, count, tiles.x);
        if (!has_features)
            tiles.lift(count);
        sum.load_sums(thread, first, count, tiles.features, tiles.sums);
        const std::size_t outputs = work.taken != nullptr ? work.part.outputs.size() : 0;
        hand_over(work.call, order, work.part, work.weights, work.stages, first, count, tiles,
                  [&](tile<Real> result) {
                      if (guard != nullptr)
                          guard->check(sum, first, count, tiles.sums, [&](std::size_t i) {
                              for (std::size_t c = 0; c < outputs; ++c)
                                  result[c][i] = std::numeric_limits<Real>::quiet_NaN();
                          });
                      for (std::size_t c = 0; c < outputs; ++c)
                          if (BOOST_UNLIKELY(!all_finite(result[c], count)))
                              list_doubts(first, count, c, result[c]);
                  });
    }

    BOOST_NOINLINE void list_doubts(std::size_t first, std::size_t count, std::size_t output,
                                    Real* results) {
        const std::lock_guard<std::mutex> lock(mutex_);
        for (std::size_t i = 0; i < count; ++i)
            if (!std::isfinite(results[i])) {
                doubts_.push_back({first + i, output});
                results[i] = 0;
            }
    }

    static void lift_rows(const job& work, const row_kernels<Real>& kernels, table_sum<Real>& sum,
                          std::size_t first, const expansion_tiles<Real>& tiles) {
        const std::size_t count = count_at(work, first);
        const Real* x = work.call.run_of(*work.matrix.order, work.part.inputs[0], first);
        if (x == nullptr)
            work.call.gather(*work.matrix.order, work.part.inputs, first, count, tiles.x);
        kernels.lift(x != nullptr ? x : tiles.x[0], count, sum.row_at(first));
        sum.reduce_tile(first, count);
    }

    /// `hand_over` for `row_kernels`. Where the output has the plan's order and all rows have one
    /// weight, the kernel adds straight to it, with no tile in between.
    static void hand_over_rows(const job& work, const row_kernels<Real>& kernels,
                               table_sum<Real>& sum, std::size_t thread, std::size_t first,
                               const expansion_tiles<Real>& tiles) {
        const std::size_t count = count_at(work, first);
        const evaluation<Real>& call = work.call;
        const node_order& order = *work.matrix.order;
        const auto add_to = [&](Real* out, double scale) {
            kernels.combine(sum.row_at(first), sum.sums_at(thread, first), count,
                            static_cast<Real>(scale), out);
        };
        between_tile_stages(work.stages, first, count, [&] {
            if (call.out_dimension == 1 && call.node_gains == nullptr && !work.weights.divisors &&
                call.has_order(order)) {
                add_to(call.out + work.part.outputs[0] * call.out_pitch + first,
                       work.weights.strength * work.weights.uniform * call.gain);
            } else {
                fill_rows(tiles.sums, 1, count, 0);
                add_to(tiles.sums[0], 1);
                work.weights.scatter(call, order, work.part.outputs, first, count, tiles.sums);
            }
        });
    }

    /// Where every thread reads most of a small table, cheap features are computed sooner than they
    /// are fetched from another core's cache.
    static bool lifts_apart(const job& work, std::size_t features) {
        constexpr std::size_t private_bytes = std::size_t{512} << 10;
        constexpr std::size_t entries_per_row = 4; // So a further table takes 4 bytes an entry.
        const plan& matrix = work.matrix;
        return work.threads > 1 && work.expanded.lifts_cheaply() &&
               matrix.size * features * sizeof(Real) <= private_bytes &&
               entries_of(matrix).entries() >= entries_per_row * (work.threads - 1) * matrix.size &&
               is_corrected_blocks(matrix) && matrix.scope->is_whole();
    }

    void make_room(const job& work, std::size_t features, std::size_t crews) {
        at_least(guards_, crews);
        while (sums_.size() < crews) {
            has_tables_ = !block_sum<Real>::suits(work.matrix);
            if (!has_tables_)
                sums_.push_back(std::make_unique<block_sum<Real>>(work.matrix));
            else
                sums_.push_back(std::make_unique<table_sum<Real>>(work.matrix));
        }
        const std::size_t planes = work.call.planes();
        const std::size_t wide = network_sum<Real>::tile_rows(features);
        const std::size_t rows =
            expansion_tiles<Real>::rows(work.expanded, work.part, planes, wide);
        tile<Real> free(at_least(memory_, work.threads * rows * tile_stride));
        tiles_.clear();
        for (std::size_t thread = 0; thread < work.threads; ++thread)
            tiles_.emplace_back(work.expanded, work.part, planes, wide, work.ranges,
                                free.take(rows));
    }

    std::vector<std::unique_ptr<network_sum<Real>>> sums_; // Of each crew.
    std::vector<expansion_tiles<Real>> tiles_;             // Of each thread.
    std::vector<swamp_guard<Real>> guards_;                // Of each crew.
    std::mutex mutex_;                                     // Guards the doubts.
    std::vector<doubt> doubts_;
    buffer<Real> memory_;
    bool has_tables_ = false;
};

} // namespace cia_odeint::detail

#endif
