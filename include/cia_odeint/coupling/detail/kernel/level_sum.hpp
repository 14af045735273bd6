#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_LEVEL_SUM_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_LEVEL_SUM_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/coupling/detail/kernel/box_level.hpp>
#include <cia_odeint/coupling/detail/kernel/box_tiles.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace cia_odeint::detail {

/// Sums the pairs of one level that go directly or by a series: birds to moments, moments to
/// series, series to birds.
template <class Real>
class level_sum {
public:
    /// Adds to a target's series what a pair's moments bring, in `channels` rows of terms. It has
    /// three times as many padded rows to work in.
    using translation =
        function_ref<void(const box& target, const box_pair& pair, const double* moments,
                          std::size_t channels, double* scratch, double* series)>;

    void run(const block_job<Real>& job, box_level& level, const radial_kernel& phi,
             box_shape shape, double period, translation translate) {
        if (job.tangent)
            run<box_tiles<Real, true>>(job, level, phi, shape, period, translate);
        else
            run<box_tiles<Real, false>>(job, level, phi, shape, period, translate);
    }

private:
    static constexpr std::size_t most_doubles = std::size_t{1} << 27;

    /// Some of a box's birds.
    struct task {
        const box* cube;
        std::size_t first;
        std::size_t count;
        std::size_t slot; ///< Of its moments.
    };

    template <class Tiles>
    void run(const block_job<Real>& job, box_level& level, const radial_kernel& phi,
             box_shape shape, double period, translation translate) {
        const std::size_t channels = (job.tangent ? 2 : 1) * shape.charges();
        const std::size_t size = channels * shape.terms();
        const std::size_t per_thread =
            std::max(Tiles::doubles_needed(shape), 4 * channels * padded(shape.terms()));
        double* const memory = at_least(scratch_, job.threads * per_thread);
        const auto basis_of = [&](const box& cube) {
            return box_basis{shape, cube.centre, box_width(level.rung), period,
                             level.velocity_of(cube)};
        };
        const auto for_each_task = [&](auto&& body) {
            parallel_for(
                tasks_.size(), job.threads,
                [&](std::size_t t, std::size_t thread) {
                    Tiles tiles(job, shape, memory + thread * per_thread);
                    body(tasks_[t], tiles);
                },
                schedule::on_demand);
        };

        const std::size_t senders = number_boxes(level);
        if (!job.has_all_members() && senders * size > most_doubles)
            fail<domain_error>("the flock is too wide for a distributed network: it needs ",
                               senders, " boxes of ", size, " numbers");
        moments_.assign(plan_moments(level, senders) * size, 0.0);
        for_each_task([&](const task& work, Tiles& tiles) {
            for (std::size_t i = 0; i < work.count; i += tile_size)
                tiles.add_moments(basis_of(*work.cube), &level.birds[work.first + i],
                                  std::min(tile_size, work.count - i), &moments_[work.slot * size]);
        });
        for (const task& work : tasks_)
            for (std::size_t i = 0; work.slot != work.cube->moments && i < size; ++i)
                moments_[work.cube->moments * size + i] += moments_[work.slot * size + i];
        job.complete(moments_.data(), senders * size);

        series_.assign(receivers_.size() * size, 0.0);
        parallel_for(
            receivers_.size(), job.threads,
            [&](std::size_t r, std::size_t thread) {
                level.for_each_pair(*receivers_[r], box_route::series, [&](const box_pair& pair) {
                    double* scratch = memory + thread * per_thread;
                    translate(*receivers_[r], pair,
                              moments_for(level, *receivers_[r], level.boxes[pair.source], shape,
                                          size, scratch + 3 * channels * padded(shape.terms())),
                              channels, scratch, &series_[r * size]);
                });
            },
            schedule::on_demand);

        tasks_.clear();
        for (const box& cube : level.boxes)
            for (std::size_t i = 0; cube.first_pair < cube.last_pair && i < cube.count;
                 i += tile_size)
                tasks_.push_back({&cube, cube.first + i, std::min(tile_size, cube.count - i), 0});
        for_each_task([&](const task& work, Tiles& tiles) {
            const node_index* birds = &level.birds[work.first];
            if (work.cube->series != no_index)
                tiles.add_series(basis_of(*work.cube), birds, work.count,
                                 &series_[work.cube->series * size]);
            tiles.add_directly(phi, birds, work.count, [&](auto&& add) {
                level.for_each_pair(*work.cube, box_route::direct, [&](const box_pair& pair) {
                    const box& source = level.boxes[pair.source];
                    add(level.birds.data() + source.first, source.count, pair.weight);
                });
            });
        });
    }

    /// The source's `size` moments, with the charges taken from the velocity of the target's group.
    const double* moments_for(const box_level& level, const box& target, const box& source,
                              box_shape shape, std::size_t size, double* shifted) const {
        const double* moments = &moments_[source.moments * size];
        if (source.group == target.group)
            return moments;
        const std::size_t terms = shape.terms();
        std::copy_n(moments, size, shifted);
        for (double* plane = shifted; plane != shifted + size; plane += shape.charges() * terms)
            for (std::size_t c = 0; c < shape.dimension; ++c) {
                const double gap = level.velocity_of(source)[c] - level.velocity_of(target)[c];
                for (std::size_t j = 0; j < terms; ++j)
                    plane[c * terms + j] += gap * plane[shape.dimension * terms + j];
            }
        return shifted;
    }

    /// Returns the number of boxes that send.
    std::size_t number_boxes(box_level& level) {
        std::size_t senders = 0;
        receivers_.clear();
        for (box& target : level.boxes)
            level.for_each_pair(target, box_route::series, [&](const box_pair& pair) {
                if (level.boxes[pair.source].moments == no_index)
                    level.boxes[pair.source].moments = senders++;
                if (target.series == no_index && target.count > 0) {
                    target.series = receivers_.size();
                    receivers_.push_back(&target);
                }
            });
        return senders;
    }

    /// A large box is summed in at most 64 parts, each to a slot of its own. Returns the slots.
    std::size_t plan_moments(const box_level& level, std::size_t slots) {
        tasks_.clear();
        for (const box& cube : level.boxes) {
            const std::size_t part = round_up(divide_up(cube.count, 64), 8 * tile_size);
            for (std::size_t i = 0; cube.moments != no_index && i < cube.count; i += part)
                tasks_.push_back({&cube, cube.first + i, std::min(part, cube.count - i),
                                  i == 0 ? cube.moments : slots++});
        }
        return slots;
    }

    std::vector<task> tasks_;
    std::vector<const box*> receivers_;
    buffer<double> moments_;
    buffer<double> series_;
    buffer<double> scratch_;
};

} // namespace cia_odeint::detail

#endif
