#ifndef CIA_ODEINT_NETWORK_DETAIL_BLOCK_SUM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_BLOCK_SUM_HPP

#include <cia_odeint/detail/simd.hpp>
#include <cia_odeint/network/detail/plan.hpp>

#include <algorithm>
#include <cstddef>

namespace cia_odeint::detail {

/// Multiplies by a plan that has nothing but blocks. No row reads another's features, so they stay
/// in their tiles and need no table.
///
/// In order: `start`; `reduce_tile`, for each tile; `prepare`; `assign_sums`, for each tile.
template <class Real>
class block_sum {
public:
    static bool suits(const plan& matrix) {
        return has_only_blocks(matrix) && matrix.sparse.entries() == 0 && !matrix.remote;
    }

    void start(const plan& matrix, std::size_t features) {
        blocks_ = &matrix.blocks;
        features_ = features;
        at_least(partial_, (blocks_->groups() + tile_count(matrix.size)) * features);
        at_least(totals_, blocks_->groups() * features);
        at_least(received_, blocks_->groups() * features);
    }

    void reduce_tile(std::size_t first, std::size_t count, const_tile<Real> features) {
        blocks_->for_each_segment(first, first + count,
                                  [&](std::size_t g, std::size_t from, std::size_t to) {
                                      for (std::size_t k = 0; k < features_; ++k)
                                          partial_[(g + first / tile_size) * features_ + k] =
                                              sum_of(features[k] + (from - first), to - from);
                                  });
    }

    void prepare() {
        blocks_->sum_groups(features_, partial_.data(), totals_.data());
        blocks_->weigh_groups(features_, totals_.data(), received_.data());
    }

    void assign_sums(std::size_t first, std::size_t count, const_tile<Real> features,
                     tile<Real> sums) const {
        blocks_->for_each_segment(first, first + count,
                                  [&](std::size_t g, std::size_t from, std::size_t to) {
                                      const auto own = static_cast<Real>(blocks_->diagonal[g]);
                                      for (std::size_t k = 0; k < features_; ++k) {
                                          const Real common = received_[g * features_ + k];
                                          const Real* __restrict in = features[k];
                                          Real* __restrict out = sums[k];
                                          for (std::size_t i = from - first; i < to - first; ++i)
                                              out[i] = common + own * in[i];
                                      }
                                  });
        const std::size_t grouped =
            std::clamp<std::size_t>(blocks_->offsets.back(), first, first + count) - first;
        for (std::size_t k = 0; k < features_; ++k)
            std::fill(sums[k] + grouped, sums[k] + count, Real{0});
    }

private:
    static Real sum_of(const Real* values, std::size_t count) {
        using vector = batch<Real>;
        vector even(Real{0});
        vector odd(Real{0});
        std::size_t i = 0;
        for (; i + 2 * vector::size <= count; i += 2 * vector::size) {
            even += vector::load_unaligned(values + i);
            odd += vector::load_unaligned(values + i + vector::size);
        }
        return std::accumulate(values + i, values + count, sum_of_lanes<Real>(even + odd));
    }

    const block_matrix* blocks_ = nullptr;
    std::size_t features_ = 0;
    buffer<Real> partial_;
    buffer<Real> received_;
    buffer<double> totals_;
};

} // namespace cia_odeint::detail

#endif
