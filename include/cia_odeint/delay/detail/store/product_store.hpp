#ifndef CIA_ODEINT_DELAY_DETAIL_STORE_PRODUCT_STORE_HPP
#define CIA_ODEINT_DELAY_DETAIL_STORE_PRODUCT_STORE_HPP

#include <cia_odeint/delay/detail/community_delays.hpp>
#include <cia_odeint/delay/detail/feature_store.hpp>
#include <cia_odeint/network/detail/sum/table_sum.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// For any plan, on any number of processes: it multiplies A by each sample's features, and keeps
/// the products. With several labels, each label's senders get features of their own.
template <class Real>
class product_store final : public feature_store<Real> {
public:
    product_store(delay_memory<Real>& owner, const plan& matrix, const community_delays& delays,
                  std::size_t rank)
        : plan_(matrix), delays_(delays), rank_(rank), features_(delays.count * rank),
          table_(matrix), ring_(owner.rings.emplace_back(
                              1, features_ * matrix.size, 0,
                              *std::max_element(delays.delays.begin(), delays.delays.end()))) {
        ring_.order = matrix.order.get();
        ring_.nodes = matrix.size;
        for (const double delay : delays.delays)
            owner.delays.add(delay);
    }

    void begin_sample(std::size_t threads) override { sum_.start(features_, false, threads); }

    void store(std::size_t /*sample*/, std::size_t first, std::size_t count,
               const_tile<Real> features) override {
        if (delays_.count == 1)
            return sum_.store(first, count, features);
        const tile<Real> apart = scratch();
        fill_rows(apart, features_, count, 0);
        for (std::size_t i = 0; i < count; ++i)
            for (std::size_t k = 0; k < rank_; ++k)
                apart[label_at(first + i) * rank_ + k][i] = features[k][i];
        sum_.store(first, count, apart);
    }

    void end_sample(std::size_t sample, std::size_t threads) override {
        sum_.prepare(threads);
        const auto keep_panel = [&](std::size_t panel, std::size_t thread) {
            sum_.sum_panel(panel, thread);
            const tile<Real> sums = scratch();
            const std::size_t last = std::min(plan_.size, (panel + 1) * sum_.panel_rows);
            for (std::size_t first = panel * sum_.panel_rows; first < last; first += tile_size) {
                const std::size_t count = std::min(tile_size, last - first);
                sum_.load_sums(thread, first, count, sums, sums);
                for (std::size_t k = 0; k < features_; ++k)
                    std::copy_n(sums[k], count, ring_.at(sample) + k * plan_.size + first);
            }
        };
        parallel_for(divide_up(plan_.size, sum_.panel_rows), threads, keep_panel, sum_.panel_order);
    }

    void recall(const timeline& line) override {
        stencils_.clear();
        for (const double delay : delays_.delays)
            stencils_.push_back(line.at(delay));
    }

    void add_sums(const timeline& line, std::size_t first, std::size_t count,
                  const_tile<Real> /*present*/, tile<Real> sums) override {
        for (std::size_t from = 0, to = 0; from < count; from = to) {
            const std::size_t label = label_at(first + from);
            to = delays_.count == 1 ? count : from;
            while (to < count && label_at(first + to) == label)
                ++to;
            for (std::size_t k = 0; k < features_; ++k)
                ring_.add(stencils_[label * delays_.count + k / rank_], line.degree, 1,
                          k * plan_.size + first + from, to - from, sums[k % rank_] + from);
        }
    }

private:
    std::size_t label_at(std::size_t position) const {
        return delays_.label_of(plan_.order->node_at(position));
    }

    tile<Real> scratch() const {
        thread_local buffer<Real> memory;
        return tile<Real>(at_least(memory, network_sum<Real>::tile_rows(features_) * tile_stride));
    }

    const plan& plan_;
    const community_delays& delays_;
    std::size_t rank_;
    std::size_t features_;
    table_sum<Real> table_;
    network_sum<Real>& sum_ = table_;
    sample_ring<Real>& ring_;
    std::vector<stencil> stencils_;
};

} // namespace cia_odeint::detail

#endif
