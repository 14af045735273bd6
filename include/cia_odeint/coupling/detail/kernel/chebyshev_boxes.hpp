#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_CHEBYSHEV_BOXES_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_CHEBYSHEV_BOXES_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/coupling/detail/kernel/level_sum.hpp>
#include <cia_odeint/detail/pool.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Sums phi(|s_l - s_m|^2) (v_l - v_m) over blocks, as a kernel-independent fast multipole method
/// does. Each pair of boxes is summed directly if that is cheapest, by a series if the kernel's
/// measured error there is within the tolerance, and is otherwise split.
template <class Real>
class chebyshev_boxes final : public block_method<Real> {
public:
    chebyshev_boxes(std::shared_ptr<const radial_kernel> phi, std::size_t dimension,
                    double tolerance)
        : phi_(std::move(phi)), dimension_(dimension), tolerance_(tolerance) {
        // One box apart, the error of a power law falls 5.8-fold with each further polynomial.
        const auto apart =
            static_cast<std::size_t>(std::ceil(std::log(tolerance) / -std::log(5.8)));
        const std::size_t most = dimension == 3 ? 13 : 40;
        usual_size_ = std::clamp<std::size_t>(apart, 3, most);
        // Beyond this, shorter series on the halves of a box are faster.
        largest_size_ = std::min(most, dimension == 3 ? usual_size_ + 3 : 7 * usual_size_ / 4);
    }

    bool needs_all_members() const override { return false; }

    double block_cost(double receivers, double senders) const override {
        const box_shape shape{dimension_, usual_size_};
        return cost::per_nanosecond *
               (300 + std::min(receivers * senders * pair_cost(),
                               translation_cost(shape) + (receivers + senders) * bird_cost(shape)));
    }

    void add_blocks(const block_job<Real>& job) const override {
        const auto space = workspaces_.borrow();
        box_level& level = space->level;
        level.start(job, dimension_);
        find_typical_values(job, *space);
        for (; !level.pairs.empty(); level.descend(job)) {
            const box_shape shape = choose_shape(level, !job.has_all_members());
            route_pairs(*space, shape, !job.has_all_members());
            const double width = box_width(level.rung);
            space->sum.run(
                job, level, *phi_, shape, 0,
                [&](const box& target, const box_pair& pair, auto... arrays) {
                    translate(box_symmetry(target.centre, level.boxes[pair.source].centre, width),
                              shape, pair, arrays...);
                });
        }
    }

private:
    struct workspace {
        box_level level;
        level_sum<Real> sum;
        std::vector<double> typical; // For each block, its pairs among the states and their mean.
        std::vector<std::pair<box_cell, std::shared_ptr<const box_kernel>>> kernels;
    };

    // In nanoseconds.
    double pair_cost() const { return phi_->cost() + 0.3 * to_double(dimension_); }
    static double bird_cost(box_shape shape) {
        return 10 + 0.07 * to_double(shape.charges() * (shape.terms() + 4 * shape.size));
    }
    static double translation_cost(box_shape shape) {
        const double rank = to_double(shape.dimension == 3 ? shape.rest() : 2 * shape.size);
        return 100 + to_double(shape.charges() * shape.terms()) * (1 + 0.13 * rank);
    }

    /// About the mean of |phi| over each block, from a sample of its pairs. Where the kernel is
    /// smaller, this sets the scale. The two largest are left out, as they may be a stray's.
    void find_typical_values(const block_job<Real>& job, workspace& space) const {
        constexpr std::size_t samples = 32;
        box_level& level = space.level;
        const std::size_t stride = (job.tangent ? 4 : 2) * dimension_;
        space.typical.clear();
        for (const box& target : level.boxes)
            level.for_each_pair(target, box_route::series, [&](const box_pair& pair) {
                const box& source = level.boxes[pair.source];
                const double pairs = to_double(target.count * source.count);
                alignas(64) std::array<double, samples> squares{};
                alignas(64) std::array<double, samples> values{};
                for (std::size_t k = 0; pairs > 0 && k < samples; ++k) {
                    const auto bird = [&](const box& cube, std::size_t draw) {
                        const std::size_t i = (random_bits(0, draw) >> 32U) * cube.count >> 32U;
                        return job.states + (cube.first + i) * stride;
                    };
                    for (std::size_t a = 0; a < dimension_; ++a) {
                        const double gap = bird(source, 2 * k)[a] - bird(target, 2 * k + 1)[a];
                        squares[k] += gap * gap;
                    }
                }
                phi_->evaluate(squares.data(), samples, values.data(), nullptr);
                std::array<double, 2> largest{};
                double sum = 0;
                for (const double value : values) {
                    double size = std::isfinite(value) ? std::abs(value) : 0;
                    for (double& held : largest)
                        if (size > held)
                            std::swap(size, held);
                    sum += size;
                }
                space.typical.insert(space.typical.end(), {pairs, sum / (samples - 2)});
            });
        job.complete_means(space.typical, 2);
        // A sample finds no near pairs in a wide flock, though each bird has some.
        const double least = 1e-5 * std::abs((*phi_)(0));
        for (std::size_t p = 0; p < level.pairs.size(); ++p)
            level.pairs[p].typical = std::max(space.typical[2 * p + 1], least);
    }

    /// The fewest polynomials that would end the descent at this level, if there are such.
    box_shape choose_shape(const box_level& level, bool series_only) const {
        double typical = HUGE_VAL;
        for (const box_pair& pair : level.pairs)
            typical = std::min(typical, pair.typical);
        const auto suffices = [&](std::size_t size) {
            return cache_.get(*phi_, {dimension_, size}, level.rung, {})
                ->keeps(tolerance_, typical);
        };
        const bool all_direct =
            !series_only && std::all_of(level.boxes.begin(), level.boxes.end(),
                                        [](const box& cube) { return cube.total < 8; });
        if (all_direct || !suffices(largest_size_))
            return {dimension_, usual_size_};
        std::size_t size = largest_size_;
        while (size > 2 && suffices(size - 1))
            --size;
        return {dimension_, size};
    }

    void route_pairs(workspace& space, box_shape shape, bool series_only) const {
        box_level& level = space.level;
        space.kernels.clear();
        const auto kernel_at = [&](const box_cell& offset) -> const box_kernel& {
            for (const auto& [known, kernel] : space.kernels)
                if (known == offset)
                    return *kernel;
            space.kernels.emplace_back(offset, cache_.get(*phi_, shape, level.rung, offset));
            return *space.kernels.back().second;
        };
        const double translation = translation_cost(shape);
        const double width = box_width(level.rung);
        const double halves = std::exp2(to_double(dimension_));
        for (const box& target : level.boxes)
            for (std::size_t p = target.first_pair; p < target.last_pair; ++p) {
                box_pair& pair = level.pairs[p];
                const box& source = level.boxes[pair.source];
                const double direct = target.total * source.total * pair_cost();
                const double birds = (target.total + source.total) * bird_cost(shape) /
                                     to_double(target.last_pair - target.first_pair);
                pair.route = box_route::direct;
                if (!series_only && direct <= translation + birds)
                    continue;
                if (level.is_speck(target) || level.is_speck(source)) {
                    if (series_only)
                        fail<domain_error>(
                            "the kernel is not smooth enough for a distributed network");
                    continue;
                }
                pair.kernel =
                    &kernel_at(box_symmetry(target.centre, source.centre, width).offset());
                if (pair.kernel->keeps(tolerance_, pair.typical)) {
                    pair.route = box_route::series;
                    cache_.factorise(*pair.kernel, tolerance_);
                } else if (series_only || direct > halves * halves * translation + birds) {
                    pair.route = box_route::split;
                }
            }
    }

    static void translate(const box_symmetry& symmetry, box_shape shape, const box_pair& pair,
                          const double* moments, std::size_t channels, double* scratch,
                          double* series) {
        const std::size_t stride = pair.kernel->stride();
        double* sent = scratch;
        double* received = scratch + channels * stride;
        std::fill_n(scratch, 2 * channels * stride, 0.0);
        for (std::size_t c = 0; c < channels; ++c)
            symmetry.for_each_term(shape, [&](std::size_t sorted, std::size_t term, double sign) {
                sent[c * stride + sorted] = sign * moments[c * shape.terms() + term];
            });
        pair.kernel->translate(sent, channels, received + channels * stride, received);
        const double weight = pair.weight;
        for (std::size_t c = 0; c < channels; ++c)
            symmetry.for_each_term(shape, [&](std::size_t sorted, std::size_t term, double sign) {
                series[c * shape.terms() + term] += weight * sign * received[c * stride + sorted];
            });
    }

    std::shared_ptr<const radial_kernel> phi_;
    std::size_t dimension_;
    double tolerance_;
    std::size_t usual_size_;
    std::size_t largest_size_;
    box_kernel_cache cache_;
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
