#ifndef CIA_ODEINT_DELAY_DETAIL_STORE_PRODUCT_STORE_HPP
#define CIA_ODEINT_DELAY_DETAIL_STORE_PRODUCT_STORE_HPP

#include <cia_odeint/delay/detail/community_delays.hpp>
#include <cia_odeint/delay/detail/feature_store.hpp>
#include <cia_odeint/detail/magnitude.hpp>
#include <cia_odeint/network/detail/sum/table_sum.hpp>
#include <cia_odeint/system/detail/swamp_guard.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

// Delayed sums on any plan. With one delay D, the sum sum_l a_ml s_l(t - D) is (A s)_m at the time
// t - D. So A multiplies the features once for each sample, and an evaluation only interpolates the
// products, in O(N). That equals interpolating each sender, but for rounding.
//
// If the nodes have C labels, and the delay depends on those of both ends, s is split into C
// features that are each 0 outside one label. Work and memory then grow by the factor C.
namespace cia_odeint::detail {

/// It works on any number of processes. A row that is swamped by a sender which the plan takes back
/// is summed link by link.
template <class Real>
class product_store final : public feature_store<Real> {
public:
    product_store(delay_memory<Real>& owner, const std::shared_ptr<const plan>& matrix,
                  const community_delays& delays, const expansion<Real>& terms)
        : plan_(*matrix), delays_(delays), terms_(terms), rank_(terms.rank()),
          features_(delays.count * rank_), taken_(matrix, swamp_guard<Real>::probes),
          table_(*matrix), ring_(owner.rings.emplace_back(
                               1, features_ * plan_.size, 0,
                               *std::max_element(delays.delays.begin(), delays.delays.end()))) {
        ring_.order = plan_.order.get();
        ring_.nodes = plan_.size;
        for (const double delay : delays.delays)
            owner.delays.add(delay);
    }

    void begin_sample(std::size_t threads) override {
        sum_.start(features_, false, threads);
        guard_.start(taken_, terms_, tile_count(plan_.size) + 1, delays_.count);
        swamped_.clear();
    }

    void store(std::size_t /*sample*/, std::size_t first, std::size_t count,
               const_tile<Real> features) override {
        if (delays_.count == 1)
            return keep(first, count, features);
        const tile<Real> apart = scratch();
        fill_rows(apart, features_, count, 0);
        for (std::size_t i = 0; i < count; ++i)
            for (std::size_t k = 0; k < rank_; ++k)
                apart[label_at(first + i) * rank_ + k][i] = features[k][i];
        keep(first, count, apart);
    }

    void end_sample(std::size_t sample, std::size_t threads) override {
        sum_.prepare(threads);
        guard_.prepare(*plan_.scope);
        const auto keep_panel = [&](std::size_t panel, std::size_t thread) {
            sum_.sum_panel(panel, thread);
            const tile<Real> sums = scratch();
            const std::size_t last = std::min(plan_.size, (panel + 1) * sum_.panel_rows);
            for (std::size_t first = panel * sum_.panel_rows; first < last; first += tile_size) {
                const std::size_t count = std::min(tile_size, last - first);
                sum_.load_sums(thread, first, count, sums, sums);
                if (is_guarded())
                    list_swamped(first, count, sums);
                for (std::size_t k = 0; k < features_; ++k)
                    std::copy_n(sums[k], count, ring_.at(sample) + k * plan_.size + first);
            }
        };
        parallel_for(divide_up(plan_.size, sum_.panel_rows), threads, keep_panel, sum_.panel_order);
        if (is_guarded() && plan_.scope->anywhere(!swamped_.empty()))
            sum_swamped(ring_.at(sample));
    }

    void recall(const timeline& line) override {
        stencils_.clear();
        for (const double delay : delays_.delays)
            stencils_.push_back(line.at(delay));
    }

    void add_sums(const timeline& /*line*/, std::size_t first, std::size_t count,
                  const_tile<Real> /*present*/, tile<Real> sums) override {
        for (std::size_t from = 0, to = 0; from < count; from = to) {
            const std::size_t label = label_at(first + from);
            to = delays_.count == 1 ? count : from;
            while (to < count && label_at(first + to) == label)
                ++to;
            for (std::size_t k = 0; k < features_; ++k)
                ring_.add(stencils_[label * delays_.count + k / rank_], 1,
                          k * plan_.size + first + from, to - from, sums[k % rank_] + from);
        }
    }

private:
    bool is_guarded() const { return !terms_.is_bounded() && taken_.heaviest_row() > 0; }

    void keep(std::size_t first, std::size_t count, const_tile<Real> features) {
        guard_.note(first / tile_size, features, count);
        sum_.store(first, count, features);
    }

    void list_swamped(std::size_t first, std::size_t count, const_tile<Real> sums) {
        const auto add = [&](std::size_t i) {
            const std::lock_guard<std::mutex> lock(mutex_);
            swamped_.push_back(first + i);
        };
        guard_.check(sum_, first, count, sums, add);
        for (std::size_t k = 0; k < features_; ++k)
            for (std::size_t i = all_finite(sums[k], count) ? count : 0; i < count; ++i)
                if (!std::isfinite(sums[k][i]) && guard_.is_poisoned(sum_, first + i, k))
                    add(i);
    }

    /// Sums the swamped rows link by link. All processes must call it together.
    void sum_swamped(Real* products) {
        const row_walker& walker = taken_.walker();
        std::vector<double> all(walker.columns() * features_);
        for (std::size_t i = 0; i < plan_.size * features_; ++i)
            all[plan_.scope->first() * features_ + i] = sum_.feature(i % features_, i / features_);
        plan_.scope->sum(all.data(), all.size());
        for (const std::size_t row : swamped_) {
            std::vector<double> sums(features_);
            walker.open(row, pieces_);
            row_walker::walk(pieces_, [&](std::size_t l, double a) {
                for (std::size_t k = 0; k < features_; ++k)
                    sums[k] += a * all[l * features_ + k];
            });
            for (std::size_t k = 0; k < features_; ++k)
                products[k * plan_.size + row] = static_cast<Real>(sums[k]);
        }
    }

    std::size_t label_at(std::size_t position) const {
        return delays_.label_of(plan_.order->node_at(position));
    }

    tile<Real> scratch() const {
        thread_local buffer<Real> memory;
        return tile<Real>(at_least(memory, network_sum<Real>::tile_rows(features_) * tile_stride));
    }

    const plan& plan_;
    const community_delays& delays_;
    const expansion<Real>& terms_;
    std::size_t rank_;
    std::size_t features_;
    taken_links taken_;
    swamp_guard<Real> guard_; // Each tile counts as a thread.
    std::mutex mutex_;        // Guards the swamped rows.
    std::vector<std::size_t> swamped_;
    row_pieces pieces_;
    table_sum<Real> table_;
    network_sum<Real>& sum_ = table_;
    sample_ring<Real>& ring_;
    std::vector<stencil> stencils_;
};

} // namespace cia_odeint::detail

#endif
