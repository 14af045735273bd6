#ifndef CIA_ODEINT_SYSTEM_DETAIL_LOCAL_TILES_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_LOCAL_TILES_HPP

#include <cia_odeint/coupling/detail/expansion_tiles.hpp>
#include <cia_odeint/system/detail/link_sum.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <type_traits>
#include <vector>

namespace cia_odeint::detail {

/// Runs an expansion for the forms' local products. It reads the states of a `link_sum`, and adds
/// to its sums and to the bounds on their errors.
template <class Real>
class local_tiles final : public pivot_tiles {
public:
    void start(const expansion<Real>& expanded, const coupling_part<Real>& part, std::size_t planes,
               const state_range* ranges, link_sum<Real>& links) {
        expanded_ = &expanded;
        links_ = &links;
        first_gauge_ = planes * expanded.rank();
        features_ = first_gauge_ + expanded.gauge_count();
        state_width_ = planes * part.inputs.size();
        outputs_ = part.outputs.size();
        sum_width_ = planes * outputs_;
        ranges_.assign(ranges, ranges + part.inputs.size());
        const std::size_t rows = expansion_tiles<Real>::rows(expanded, part, planes, features_);
        tiles_ = {expanded,  part,           planes,
                  features_, ranges_.data(), tile<Real>(at_least(memory_, rows * tile_stride))};
        errors_ = tile<double>(at_least(bounds_, outputs_ * tile_stride));
        if constexpr (is_double) {
            lifted_ = tiles_.features;
            received_ = tiles_.sums;
        } else {
            lifted_ = tile<double>(at_least(wide_, 2 * features_ * tile_stride));
            received_ = lifted_.from(features_);
        }
    }

    double input(std::size_t node, std::size_t c) const override {
        return static_cast<double>(links_->states()[node * state_width_ + c]);
    }
    void set_pivot(std::size_t c, double pivot) override { ranges_[c].pivot = pivot; }

private:
    static constexpr bool is_double = std::is_same_v<Real, double>;

    void lift_nodes() override {
        const std::size_t count = count_;
        for (std::size_t k = 0; k < state_width_; ++k)
            for (std::size_t i = 0; i < count; ++i)
                tiles_.x[k][i] = links_->states()[nodes_[i] * state_width_ + k];
        pad_rows(tiles_.x, state_width_, count);
        std::fill_n(outliers_.begin(), count, false);
        expanded_->mark_outliers(tiles_.x, count, ranges_.data(), outliers_.data());
        tiles_.lift(count);
        tiles_.lift_gauges(count, tiles_.features.from(first_gauge_));
        for (std::size_t k = first_gauge_; k < features_; ++k)
            for (std::size_t i = 0; i < count; ++i)
                tiles_.features[k][i] = std::abs(tiles_.features[k][i]);
        for (std::size_t i = 0; i < count; ++i)
            for (std::size_t k = 0; outliers_[i] && k < features_; ++k)
                tiles_.features[k][i] = 0;
        if constexpr (!is_double)
            for (std::size_t k = 0; k < features_; ++k)
                std::copy_n(tiles_.features[k], count, lifted_[k]);
    }

    void combine_nodes() override {
        for (std::size_t k = 0; k < first_gauge_; ++k) {
            for (std::size_t i = 0; !is_double && i < count_; ++i)
                tiles_.sums[k][i] = static_cast<Real>(received_[k][i]);
            std::fill(tiles_.sums[k] + count_, tiles_.sums[k] + padded(count_), Real{0});
        }
        tiles_.combine(count_);
        const tile<Real> result = tiles_.values();
        double* sums = links_->sums();
        for (std::size_t c = 0; c < sum_width_; ++c)
            for (std::size_t i = 0; i < count_; ++i)
                if (weights_[i] != 0)
                    sums[nodes_[i] * sum_width_ + c] +=
                        weights_[i] * static_cast<double>(result[c][i]);
        if (features_ > first_gauge_)
            bound_errors();
    }

    /// The form has taken each node's own gauges out of its sums, but their rounding has stayed.
    void bound_errors() {
        using limits = std::numeric_limits<Real>;
        // Beside a gauge this large, a receiver's factor that has underflowed may still matter.
        const double huge = std::sqrt(std::sqrt(double{limits::max()}));
        const tile<double> sums = received_.from(first_gauge_);
        std::array<double, tile_size> largest{};
        for (std::size_t k = 0; k < features_ - first_gauge_; ++k)
            for (std::size_t i = 0; i < count_; ++i) {
                sums[k][i] = std::abs(sums[k][i]) + lifted_[first_gauge_ + k][i];
                largest[i] = std::max(largest[i], sums[k][i]);
            }
        tiles_.bound_errors(count_, sums, tiles_.sums, errors_);
        double* errors = links_->errors();
        for (std::size_t c = 0; c < outputs_; ++c)
            for (std::size_t i = 0; i < count_; ++i)
                if (weights_[i] != 0)
                    errors[nodes_[i] * outputs_ + c] +=
                        std::abs(weights_[i]) *
                        (errors_[c][i] +
                         (largest[i] > huge ? largest[i] * limits::min() * limits::epsilon() : 0));
    }

    const expansion<Real>* expanded_ = nullptr;
    link_sum<Real>* links_ = nullptr;
    std::size_t state_width_ = 0;
    std::size_t outputs_ = 0;
    std::size_t sum_width_ = 0;
    std::vector<state_range> ranges_;
    buffer<Real> memory_;
    buffer<double> wide_; // The forms sum in doubles.
    buffer<double> bounds_;
    tile<double> errors_;
    expansion_tiles<Real> tiles_;
};

} // namespace cia_odeint::detail

#endif
