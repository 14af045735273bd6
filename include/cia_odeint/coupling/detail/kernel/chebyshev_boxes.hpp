#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_CHEBYSHEV_BOXES_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_CHEBYSHEV_BOXES_HPP

#include <cia_odeint/coupling/detail/kernel/box_router.hpp>
#include <cia_odeint/coupling/detail/kernel/level_sum.hpp>
#include <cia_odeint/detail/pool.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

// A tree of boxes sums the fields f(m) = sum_l phi(|s_l - s_m|^2) q_l of N points in d dimensions.
// Let B_j be the P = p^d products of Chebyshev polynomials on a box, with p along each axis. Where
// phi is smooth between a target box and a source box,
//
//     phi(|s_l - s_m|^2) ~ sum_jk B_j(s_m) C_jk B_k(s_l).
//
// So the field takes three steps, for each charge:
// 1. The source box gets its moments M_k = sum_l q_l B_k(s_l), in O(P) a point.
// 2. The translation adds C M to the target's series L. C has a low rank r, so this is O(r P).
// 3. Each receiver adds sum_j L_j B_j(s_m), in O(P).
//
// It starts with one box round all points, paired with itself. `box_router` sends each pair by a
// series, sums it point by point, drops it, or splits it into the pairs of its halves, and so keeps
// the tolerance. It goes by the kernel's measured error, so pairs at a pole, a kink or a jump end
// up point by point.
//
// The expansion is that of Fong and Darve, "The black-box fast multipole method", J. Comput. Phys.
// 228 (2009) 8712. Here each level has its own p, and takes its moments from the points and not
// from the level below. So each level costs up to O(N P), and only one is in memory.
namespace cia_odeint::detail {

class chebyshev_boxes final : public field_sum {
public:
    chebyshev_boxes(std::shared_ptr<const kernel_profile> profile, std::size_t dimension,
                    double tolerance)
        : profile_(std::move(profile)), dimension_(dimension), tolerance_(tolerance) {}

    double cost(double receivers, double senders, std::size_t charges) const override {
        const box_costs costs{dimension_, charges, profile_->phi->cost()};
        const double digits = -std::log10(tolerance_);
        return std::min(receivers * senders * costs.pair(),
                        4 * costs.usual_translation(digits) +
                            (receivers + senders) * costs.point(costs.size_for(digits)));
    }

    void add(point_set& points, sum_tally& tally) const override {
        const auto space = workspaces_.borrow();
        box_level& level = space->level;
        const box_router::setting given{*profile_,
                                        cache_,
                                        {dimension_, points.charges, profile_->phi->cost()},
                                        tolerance_,
                                        !points.scope->is_whole()};
        at_least(space->thread_spaces, points.threads);
        for (level.start(points); !level.pairs.empty(); level.descend()) {
            const box_shape shape{dimension_, space->router.route(level, given)};
            prepare(*space, shape, tally);
            space->sum.run(
                points, level, *profile_->phi, shape, 0,
                [&](const box& target, level_moments moments, std::size_t thread, double* series) {
                    translate(*space, space->thread_spaces[thread], target, moments, series);
                });
        }
    }

private:
    static constexpr std::size_t most_columns = 48; // So that a batch stays in the cache.

    struct thread_space {
        std::vector<box_pair> pairs;
        buffer<double> rows;
    };

    struct workspace {
        box_level level;
        box_router router;
        level_sum sum;
        std::vector<thread_space> thread_spaces;
        /// Where a pair's functions are among the level's. It is indexed by the level's p, and then
        /// by the pair's p and symmetry.
        std::array<std::vector<std::vector<box_symmetry::signed_index>>, box_costs::most_sizes + 1>
            indices;
        std::size_t size = 0;

        const std::vector<box_symmetry::signed_index>& indices_of(const box_pair& pair) const {
            return indices[size][pair.size * box_symmetry::codes + pair.symmetry];
        }
    };

    /// Counts what the level will do, and lists the indices for each symmetry that occurs.
    static void prepare(workspace& space, box_shape shape, sum_tally& tally) {
        space.size = shape.size;
        space.indices[shape.size].resize((shape.size + 1) * box_symmetry::codes);
        ++tally.levels;
        const box_level& level = space.level;
        for (const box& target : level.boxes) {
            level.for_each_pair(target, box_route::direct, [&](const box_pair& pair) {
                tally.pairs += target.all.receivers * level.boxes[pair.source].all.senders;
            });
            level.for_each_pair(target, box_route::series, [&](const box_pair& pair) {
                tally.longest_axis = std::max(tally.longest_axis, shape.size);
                if (space.indices_of(pair).empty())
                    space.indices[shape.size][pair.size * box_symmetry::codes + pair.symmetry] =
                        box_symmetry(space.router.symmetries[pair.symmetry])
                            .indices_of({shape.dimension, pair.size}, shape);
            });
        }
    }

    /// The pairs of one class and size share a matrix, so their moments go through it side by side.
    static void translate(const workspace& space, thread_space& own, const box& target,
                          level_moments moments, double* series) {
        using four = Eigen::Map<Eigen::Array4d>;
        using const_four = Eigen::Map<const Eigen::Array4d>;
        own.pairs.clear();
        space.level.for_each_pair(target, box_route::series,
                                  [&](const box_pair& pair) { own.pairs.push_back(pair); });
        std::sort(own.pairs.begin(), own.pairs.end(), [](const box_pair& a, const box_pair& b) {
            return std::tuple(a.offset, a.size, a.source) < std::tuple(b.offset, b.size, b.source);
        });
        const std::size_t width = moments.width;
        double* rows =
            at_least(own.rows, 2 * moments.size / width * padded(std::max(width, most_columns)));
        for (auto first = own.pairs.begin(), last = first; first != own.pairs.end(); first = last) {
            const std::size_t functions = space.indices_of(*first).size();
            std::size_t rank = 0;
            std::size_t columns = 0;
            do {
                rank = std::max<std::size_t>(rank, last->rank);
                columns += width;
            } while (++last != own.pairs.end() && last->offset == first->offset &&
                     last->size == first->size && columns + width <= most_columns);
            const std::size_t length = round_up(columns, 2 * batch<double>::size);
            const auto for_each_function = [&](auto visit) {
                for (std::size_t column = 0; column < columns; column += 4) {
                    const box_pair& pair = first[to_signed(column / width)];
                    const double* sent =
                        moments.of(space.level.boxes[pair.source]) + column % width;
                    double* received = series + column % width;
                    double* row = rows + column;
                    for (const auto [index, sign] : space.indices_of(pair)) {
                        visit(four(row), const_four(sent + index * width),
                              four(received + index * width), static_cast<double>(sign));
                        row += length;
                    }
                }
            };
            for_each_function([](four row, const const_four& sent, const four& /*received*/,
                                 double sign) { row = sign * sent; });
            for (std::size_t column = columns; column < length; column += 4)
                for (std::size_t j = 0; j < functions; ++j)
                    four(rows + j * length + column).setZero();
            space.router.classes[first->offset].kernels[first->size]->translate(
                rows, length, rank, rows + functions * length);
            for_each_function([](const four& row, const const_four& /*sent*/, four received,
                                 double sign) { received += sign * row; });
        }
    }

    std::shared_ptr<const kernel_profile> profile_;
    std::size_t dimension_;
    double tolerance_;
    box_kernel_cache cache_;
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
