#ifndef CIA_ODEINT_DELAY_DETAIL_STORE_BLOCK_STORE_HPP
#define CIA_ODEINT_DELAY_DETAIL_STORE_BLOCK_STORE_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/delay/detail/community_delays.hpp>
#include <cia_odeint/delay/detail/feature_store.hpp>
#include <cia_odeint/detail/node_order.hpp>
#include <cia_odeint/network/detail/block_matrix.hpp>
#include <cia_odeint/network/detail/lanes.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

// Delayed sums over blocks. If all links from group h to group g have the weight w_gh and the delay
// D_gh, then row m of g gets, for a feature s,
//
//     sum_h w_gh T_h(t - D_gh) + d_g s_m(t - D_gg),
//
// where T_h is the total of s over h, and d_g corrects the diagonal. Interpolating in time is
// linear, so interpolating the totals gives what interpolating each sender would, but for rounding.
// A sample keeps a total for each group and feature. An evaluation costs O(N + blocks).
namespace cia_odeint::detail {

/// Where a block has no self-loops, each node must take its own past out of the total, and so the
/// nodes' features are kept too. Where its own past swamps the total, the rest of its group is
/// added up again.
template <class Real>
class block_store final : public feature_store<Real> {
public:
    block_store(delay_memory<Real>& owner, const block_matrix& blocks, const node_order& order,
                const community_delays& delays, std::size_t rank, bool is_guarded)
        : blocks_(blocks), delays_(delays), is_guarded_(is_guarded), rank_(rank),
          rows_(blocks.offsets.back()), partial_((blocks.groups() + tile_count(rows_)) * rank),
          received_(blocks.groups() * rank), totals_(received_.size()) {
        for (std::size_t g = 0; g < blocks.groups(); ++g)
            labels_.push_back(
                blocks.size_of(g) > 0 ? delays.label_of(order.node_at(blocks.offsets[g])) : 0);
        delay_set all;
        delay_set own;
        blocks.weights.for_each_entry(
            [&](std::size_t g, std::size_t h, double /*weight*/) { all.add(delay_of(g, h)); });
        for (std::size_t g = 0; g < blocks.groups(); ++g)
            if (blocks.diagonal[g] != 0)
                own.add(delay_of(g, g));
        sums_ = &owner.rings.emplace_back(1, received_.size(), 0, all.most);
        if (!own.distinct.empty())
            own_ = &owner.rings.emplace_back(1, rows_ * rank, 0, own.most);
        owner.delays.add(all);
        owner.delays.add(own);
    }

    void store(std::size_t sample, std::size_t first, std::size_t count,
               const_tile<Real> features) override {
        blocks_.for_each_segment(
            first, first + count, [&](std::size_t g, std::size_t from, std::size_t to) {
                for (std::size_t k = 0; k < rank_; ++k) {
                    const Real* row = features[k] + (from - first);
                    partial_[(g + first / tile_size) * rank_ + k] = sum_of(row, to - from);
                    if (own_ != nullptr)
                        std::copy_n(row, to - from, own_->at(sample) + k * rows_ + from);
                }
            });
    }

    void end_sample(std::size_t sample, std::size_t /*threads*/) override {
        blocks_.sum_groups(rank_, partial_.data(), totals_.data());
        std::transform(totals_.begin(), totals_.end(), sums_->at(sample),
                       [](double sum) { return static_cast<Real>(sum); });
    }

    void recall(const timeline& line) override {
        std::fill(received_.begin(), received_.end(), 0.0);
        timeline::reader times(line);
        blocks_.weights.for_each_entry([&](std::size_t g, std::size_t h, double weight) {
            sums_->add(times.at(delay_of(g, h)), weight, h * rank_, rank_, &received_[g * rank_]);
        });
    }

    void add_sums(const timeline& line, std::size_t first, std::size_t count,
                  const_tile<Real> /*present*/, tile<Real> sums) override {
        blocks_.for_each_segment(
            first, first + count, [&](std::size_t g, std::size_t from, std::size_t to) {
                for (std::size_t k = 0; k < rank_; ++k) {
                    Real* row = sums[k] + (from - first);
                    const auto common = static_cast<Real>(received_[g * rank_ + k]);
                    for (std::size_t i = 0; i < to - from; ++i)
                        row[i] += common;
                    if (blocks_.diagonal[g] == 0)
                        continue;
                    own_->add(line.at(delay_of(g, g)), blocks_.diagonal[g], k * rows_ + from,
                              to - from, row);
                    // If the own term takes nearly all of the total back, little is left of the
                    // row.
                    const auto least = static_cast<Real>(std::abs(common) / most_roundings);
                    for (std::size_t i = 0; is_guarded_ && i < to - from; ++i)
                        if (BOOST_UNLIKELY(!(std::abs(row[i]) >= least)))
                            row[i] = checked(line, g, k, from + i, row[i]);
                }
            });
    }

private:
    double delay_of(std::size_t receivers, std::size_t senders) const {
        return delays_.between(labels_[receivers], labels_[senders]);
    }

    /// Returns a small `sum` as it is if a few neighbours in the group show that its terms are
    /// large enough. Otherwise it adds up the row again, without ever adding the term that is taken
    /// back.
    Real checked(const timeline& line, std::size_t g, std::size_t k, std::size_t row,
                 Real sum) const {
        constexpr std::size_t probes = 4;
        const stencil own_time = line.at(delay_of(g, g));
        const auto term = [&](std::size_t member, double weight) {
            double value = 0;
            own_->add(own_time, weight, k * rows_ + member, 1, &value);
            return value;
        };
        const double weight = blocks_.weight(g, g);
        const std::size_t first = blocks_.offsets[g];
        const std::size_t size = blocks_.size_of(g);
        const double taken = std::abs(term(row, blocks_.diagonal[g]));
        double kept = 0;
        for (std::size_t step = 1; step <= probes && step < size; ++step)
            kept += std::abs(term(first + (row - first + step) % size, weight));
        if (taken <= most_roundings * kept || !std::isfinite(kept))
            return sum;
        double total = 0;
        blocks_.weights.for_each_in_row(g, [&](std::size_t h, double factor) {
            if (h != g)
                sums_->add(line.at(delay_of(g, h)), factor, h * rank_ + k, 1, &total);
        });
        for (std::size_t member = first; member < first + size; ++member)
            if (const double a = weight + (member == row ? blocks_.diagonal[g] : 0); a != 0)
                total += term(member, a);
        return static_cast<Real>(total);
    }

    static Real sum_of(const Real* row, std::size_t count) {
        constexpr int wide = 16;
        lane_array<Real, wide> sums{};
        std::size_t i = 0;
        for (; i + wide <= count; i += wide)
            sums += load_row<wide>(row + i);
        std::array<Real, wide> parts;
        sums.store(parts.data());
        return std::accumulate(row + i, row + count,
                               std::accumulate(parts.begin(), parts.end(), Real{0}));
    }

    const block_matrix& blocks_;
    const community_delays& delays_;
    bool is_guarded_;
    std::size_t rank_;
    std::size_t rows_;
    std::vector<std::size_t> labels_; // Of each group.
    std::vector<Real> partial_;
    std::vector<double> received_;
    std::vector<double> totals_;
    sample_ring<Real>* sums_ = nullptr;
    sample_ring<Real>* own_ = nullptr;
};

} // namespace cia_odeint::detail

#endif
