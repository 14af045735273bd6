#ifndef CIA_ODEINT_NETWORK_DETAIL_SUM_BLOCK_SUM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SUM_BLOCK_SUM_HPP

#include <cia_odeint/detail/simd.hpp>
#include <cia_odeint/network/detail/form/block_form.hpp>
#include <cia_odeint/network/detail/sum/network_sum.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>

namespace cia_odeint::detail {

/// Multiplies by a plan that has nothing but blocks. No row reads another's features, so they stay
/// in their tiles and need no table.
template <class Real>
class block_sum final : public network_sum<Real> {
public:
    static bool suits(const plan& matrix) {
        return matrix.scope->is_whole() && matrix.all_forms([&](const form& one) {
            return &one == matrix.find<block_form>() || one.terms() == 0;
        });
    }

    explicit block_sum(const plan& matrix)
        : network_sum<Real>(tile_size, schedule::even), size_(matrix.size),
          blocks_(&blocks_of(matrix)) {}

    /// Cheap features that would not stay in the cache are computed twice instead.
    void start(std::size_t features, bool cheap, std::size_t /*threads*/) override {
        constexpr std::size_t cached_bytes = std::size_t{32} << 20;
        features_ = features;
        keeps_ = !cheap || size_ * features * sizeof(Real) <= cached_bytes;
        at_least(kept_, keeps_ ? tile_count(size_) * features * tile_stride : 0);
        at_least(partial_, (blocks_->groups() + tile_count(size_)) * features);
        at_least(totals_, blocks_->groups() * features);
        at_least(received_, blocks_->groups() * features);
    }

    tile<Real> place_of(std::size_t first, tile<Real> spare) override {
        return keeps_ ? tile<Real>(kept_.data()).from(first / tile_size * features_) : spare;
    }

    void store(std::size_t first, std::size_t count, const_tile<Real> features) override {
        blocks_->for_each_segment(first, first + count,
                                  [&](std::size_t g, std::size_t from, std::size_t to) {
                                      for (std::size_t k = 0; k < features_; ++k)
                                          partial_[(g + first / tile_size) * features_ + k] =
                                              sum_of(features[k] + (from - first), to - from);
                                  });
    }

    void prepare(std::size_t /*threads*/) override {
        blocks_->sum_groups(features_, partial_.data(), totals_.data());
        blocks_->weigh_groups(features_, totals_.data(), received_.data());
    }

    bool has_finite_sums() const override {
        return are_finite_totals(totals_.data(), blocks_->groups() * features_);
    }

    Real feature(std::size_t k, std::size_t column) const override {
        return kept_[(column / tile_size * features_ + k) * tile_stride + column % tile_size];
    }

    bool recall(std::size_t /*first*/, std::size_t /*count*/, tile<Real> /*features*/) override {
        return keeps_;
    }

    void load_sums(std::size_t /*thread*/, std::size_t first, std::size_t count,
                   const_tile<Real> features, tile<Real> sums) override {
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

    std::size_t size_;
    const block_matrix* blocks_;
    std::size_t features_ = 0;
    bool keeps_ = true;
    buffer<Real> kept_;
    buffer<Real> partial_;
    buffer<Real> received_;
    buffer<double> totals_;
};

} // namespace cia_odeint::detail

#endif
