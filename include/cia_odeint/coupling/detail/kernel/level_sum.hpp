#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_LEVEL_SUM_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_LEVEL_SUM_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/coupling/detail/kernel/pair_tiles.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// The moments of a level's boxes. A box has a row of `width` channels for each function of the
/// basis, and so has its series. A channel is a charge, or a charge's tangent.
struct level_moments {
    const double* values;
    std::size_t width; ///< A multiple of 4.
    std::size_t size;

    const double* of(const box& cube) const { return values + cube.moments * size; }
};

/// Sums the pairs of one level that go directly or by a series: points to moments, moments to
/// series, series to points.
class level_sum {
public:
    /// Adds to a target's series what its pairs bring.
    using translation = function_ref<void(const box& target, level_moments moments,
                                          std::size_t thread, double* series)>;

    void run(point_set& set, box_level& level, const radial_kernel& phi, box_shape shape,
             double period, translation translate) {
        const job work{set, level, phi, shape, period, round_up(set.channels(), 4)};
        if (set.planes == 2)
            run<true>(work, translate);
        else
            run<false>(work, translate);
    }

private:
    static constexpr std::size_t most_doubles = std::size_t{1} << 27;

    struct job {
        point_set& set;
        box_level& level;
        const radial_kernel& phi;
        box_shape shape;
        double period;
        std::size_t width;

        std::size_t size() const { return width * shape.functions(); }
        box_basis basis_of(const box& cube) const {
            return {cube.centre, box_width(level.rung), period};
        }
    };

    /// Some of a box's points.
    struct task {
        const box* cube;
        point_range points;
        std::size_t slot; ///< Of its moments.
    };

    template <bool Tangent>
    void run(const job& work, translation translate) {
        point_set& set = work.set;
        const std::size_t size = work.size();
        per_thread_ = padded(size) +
                      set.planes * tile_stride * series_tiles<Tangent>::row_count(set, work.shape);
        at_least(scratch_, set.threads * per_thread_);
        const std::size_t senders = number_boxes(work.level);
        if (!set.scope->is_whole() && senders * size > most_doubles)
            fail<domain_error>("the flock is too wide for a distributed network: it needs ",
                               senders, " boxes of ", size, " numbers");
        find_moments<Tangent>(work, senders);

        at_least(series_, receivers_.size() * size);
        parallel_for(
            receivers_.size(), set.threads,
            [&](std::size_t r, std::size_t thread) {
                double* by_function = &scratch_[thread * per_thread_];
                std::fill_n(by_function, size, 0.0);
                translate(*receivers_[r], {moments_.data(), work.width, size}, thread, by_function);
                for (std::size_t c = 0, functions = work.shape.functions(); c < set.channels(); ++c)
                    for (std::size_t j = 0; j < functions; ++j)
                        series_[r * size + c * functions + j] = by_function[j * work.width + c];
            },
            schedule::on_demand);

        tasks_.clear();
        for (const box& cube : work.level.boxes)
            for (std::size_t i = 0; cube.first_pair < cube.last_pair && i < cube.receivers;
                 i += tile_size)
                tasks_.push_back(
                    {&cube,
                     {&work.level.points[cube.first + i], std::min(tile_size, cube.receivers - i)},
                     0});
        parallel_for(
            tasks_.size(), set.threads,
            [&](std::size_t t, std::size_t thread) {
                receive<Tangent>(work, *tasks_[t].cube, tasks_[t].points,
                                 &scratch_[thread * per_thread_]);
            },
            schedule::on_demand);
    }

    template <bool Tangent>
    void find_moments(const job& work, std::size_t senders) {
        const std::size_t size = work.size();
        moments_.assign(plan_moments(work.level, senders) * size, 0.0);
        parallel_for(
            tasks_.size(), work.set.threads,
            [&](std::size_t t, std::size_t thread) {
                const auto [cube, points, slot] = tasks_[t];
                double* by_channel = &scratch_[thread * per_thread_];
                std::fill_n(by_channel, size, 0.0);
                series_tiles<Tangent> tiles(work.set, work.shape, by_channel + padded(size));
                for (std::size_t i = 0; i < points.count; i += tile_size)
                    tiles.add_moments(work.basis_of(*cube),
                                      {points.first + i, std::min(tile_size, points.count - i)},
                                      by_channel);
                for (std::size_t c = 0, functions = work.shape.functions(); c < work.set.channels();
                     ++c)
                    for (std::size_t j = 0; j < functions; ++j)
                        moments_[slot * size + j * work.width + c] = by_channel[c * functions + j];
            },
            schedule::on_demand);
        for (const task& part : tasks_)
            for (std::size_t i = 0; part.slot != part.cube->moments && i < size; ++i)
                moments_[part.cube->moments * size + i] += moments_[part.slot * size + i];
        work.set.scope->sum(moments_.data(), senders * size);
    }

    template <bool Tangent>
    void receive(const job& work, const box& cube, point_range points, double* memory) const {
        const box_level& level = work.level;
        if (cube.series != no_index) {
            bool hears_itself = false;
            level.for_each_pair(cube, box_route::series, [&](const box_pair& pair) {
                hears_itself = hears_itself || &level.boxes[pair.source] == &cube;
            });
            series_tiles<Tangent>(work.set, work.shape, memory)
                .add_series(work.basis_of(cube), points, &series_[cube.series * work.size()],
                            hears_itself && work.set.receivers_send ? work.phi(0) : 0);
        }
        pair_tiles<Tangent> near(work.set, work.phi, points, memory);
        level.for_each_pair(cube, box_route::direct, [&](const box_pair& pair) {
            near.add(level.senders_of(level.boxes[pair.source]));
        });
        near.flush();
    }

    /// Returns the number of boxes that send.
    std::size_t number_boxes(box_level& level) {
        std::size_t senders = 0;
        receivers_.clear();
        for (box& target : level.boxes)
            level.for_each_pair(target, box_route::series, [&](const box_pair& pair) {
                if (level.boxes[pair.source].moments == no_index)
                    level.boxes[pair.source].moments = senders++;
                if (target.series == no_index && target.receivers > 0) {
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
            const point_range all = level.senders_of(cube);
            const std::size_t part = round_up(divide_up(all.count, 64), 8 * tile_size);
            for (std::size_t i = 0; cube.moments != no_index && i < all.count; i += part)
                tasks_.push_back({&cube,
                                  {all.first + i, std::min(part, all.count - i)},
                                  i == 0 ? cube.moments : slots++});
        }
        return slots;
    }

    std::vector<task> tasks_;
    std::vector<const box*> receivers_;
    buffer<double> moments_;
    buffer<double> series_;
    buffer<double> scratch_;
    std::size_t per_thread_ = 0;
};

} // namespace cia_odeint::detail

#endif
