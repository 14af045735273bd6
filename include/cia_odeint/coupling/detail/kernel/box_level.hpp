#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_LEVEL_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_LEVEL_HPP

#include <cia_odeint/coupling/detail/kernel/box_kernel_cache.hpp>
#include <cia_odeint/coupling/detail/kernel/point_set.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/typical_state.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

using box_centre = std::array<double, 3>;

/// Totals over a box's points, including those of other processes.
struct box_totals {
    double receivers = 0;
    double senders = 0;
    double mass = 0; ///< The senders' absolute weights.
    double load = 0; ///< The same, but a sender with unusually large charges counts as many.
};

/// The points in one cube, in ascending order, so that its receivers come first.
struct box {
    std::size_t first; ///< Of its points in `box_level::points`.
    std::size_t count;
    std::size_t receivers;
    box_totals all;
    box_centre centre;
    /// A lower bound on sum_l |a_ml phi| for each of its receivers, from the pairs that are not
    /// split.
    double heard = 0;
    std::size_t first_pair = 0; ///< The pairs in which it receives.
    std::size_t last_pair = 0;
    std::size_t moments = no_index; ///< Its place among the boxes that send a series,
    std::size_t series = no_index;  ///< among those that receive one,
    std::size_t parent = no_index;  ///< and among those that are split.
};

enum class box_route : std::uint8_t { series, direct, split, negligible };

struct box_pair {
    node_index source;
    node_index offset = 0;  ///< Its class, among those of the level.
    std::uint16_t rank = 0; ///< Of its series,
    std::uint8_t size = 0;  ///< and the polynomials that it takes along an axis.
    std::uint8_t symmetry = 0;
    box_route route = box_route::series;
};

/// Some entries of `box_level::points`.
struct point_range {
    const node_index* first;
    std::size_t count;
};

/// One level of a tree of boxes, and the pairs of them that are still to be summed. Only the
/// present level is kept, so memory is O(N + boxes).
class box_level {
public:
    std::vector<box> boxes;
    std::vector<box_pair> pairs;
    std::vector<node_index> points;
    int rung = 0;

    /// Starts with one box round all points, which is paired with itself.
    void start(const point_set& set) {
        set_ = &set;
        has_loads_ = false;
        points.resize(set.size());
        std::iota(points.begin(), points.end(), node_index{0});
        std::array<double, 2> all{to_double(set.receivers),
                                  to_double(set.size() - set.first_sender())};
        set.scope->sum(all.data(), all.size());
        // With no mass and an infinite load, the root's error is bounded by the kernel alone.
        boxes.assign(1, {0,
                         set.size(),
                         set.receivers,
                         {all[0], all[1], 0, HUGE_VAL},
                         place_root(find_ranges().data())});
        pairs.assign(all[0] > 0 && all[1] > 0 ? 1 : 0, {0});
        boxes[0].last_pair = pairs.size();
    }

    point_range senders_of(const box& cube) const {
        const std::size_t skipped = set_->receivers_send ? 0 : cube.receivers;
        return {points.data() + cube.first + skipped, cube.count - skipped};
    }

    /// Whether the box is so narrow that its halves would drown in the rounding of its place.
    bool is_speck(const box& cube) const {
        const double place = std::max(
            {std::abs(cube.centre[0]), std::abs(cube.centre[1]), std::abs(cube.centre[2]), 1e-90});
        return box_width(rung) < 0x1p-44 * place;
    }

    template <class Visit>
    void for_each_pair(const box& target, box_route route, Visit&& visit) const {
        for (std::size_t p = target.first_pair; p < target.last_pair; ++p)
            if (pairs[p].route == route)
                visit(pairs[p]);
    }

    /// Replaces the pairs that are to be split by the pairs of their boxes' halves.
    void descend() {
        parents_.clear();
        for (box& target : boxes)
            for_each_pair(target, box_route::split, [&](const box_pair& pair) {
                for (box* cube : {&target, &boxes[pair.source]})
                    if (cube->parent == no_index) {
                        cube->parent = parents_.size();
                        parents_.push_back(static_cast<std::size_t>(cube - boxes.data()));
                    }
            });
        if (parents_.empty())
            return pairs.clear();
        if (!std::exchange(has_loads_, true))
            find_loads();
        const std::size_t halves = std::size_t{1} << set_->dimension;
        counts_.assign(parents_.size() * halves, {});
        spare_.resize(points.size());
        corners_.resize(points.size());
        parallel_for(
            parents_.size(), set_->threads,
            [&](std::size_t p, std::size_t /*thread*/) {
                sort_into_halves(boxes[parents_[p]], &counts_[p * halves]);
            },
            schedule::on_demand);
        totals_.clear();
        for (const box_totals& here : counts_)
            totals_.insert(totals_.end(), {here.receivers, here.senders, here.mass, here.load});
        set_->scope->sum(totals_.data(), totals_.size());
        make_children(halves);
        make_child_pairs();
        boxes.swap(children_);
        pairs.swap(child_pairs_);
        rung -= 4;
    }

private:
    /// The range of the finite positions along each axis, over all processes.
    std::array<state_range, 3> find_ranges() const {
        std::array<double, 6> ends; // The lower ends are negated, so that one maximum finds all.
        ends.fill(-HUGE_VAL);
        for (std::size_t point = 0; point < set_->size(); ++point)
            for (std::size_t a = 0; a < set_->dimension; ++a)
                if (const double place = set_->row(point)[a]; std::abs(place) < HUGE_VAL) {
                    ends[a] = std::max(ends[a], -place);
                    ends[3 + a] = std::max(ends[3 + a], place);
                }
        set_->scope->max(ends.data(), ends.size());
        std::array<state_range, 3> ranges{};
        for (std::size_t a = 0; a < 3; ++a)
            if (-ends[a] <= ends[3 + a])
                ranges[a] = {-ends[a], ends[3 + a]};
        return ranges;
    }

    /// Sets the rung, and returns a centre with so few digits that those of all its parts are
    /// exact.
    box_centre place_root(const state_range* ranges) {
        double needed = 1e-30;
        for (std::size_t a = 0; a < set_->dimension; ++a) {
            const double place = std::abs(ranges[a].centre());
            needed = std::max({needed, 1.00001 * ranges[a].width() + 1e-14 * place, 1e-12 * place});
        }
        needed = std::min(needed, 1e307);
        rung = 4 * std::ilogb(needed);
        while (box_width(rung) < needed)
            ++rung;
        box_centre middle{};
        for (std::size_t a = 0; a < set_->dimension; ++a) {
            const double centre = ranges[a].centre();
            const double grid =
                std::ldexp(1.0, std::ilogb(std::max(0x1p-20 * needed, 0x1p-49 * std::abs(centre))));
            middle[a] = std::round(centre / grid) * grid;
        }
        return middle;
    }

    /// A sender's load is the largest of its weight and its charges, each in units of a typical
    /// one.
    void find_loads() {
        const point_set& set = *set_;
        const node_sample sample(set.first_sender(), set.size());
        typical_.assign(1, to_double(set.size() - set.first_sender()));
        for (std::size_t c = set.dimension; c < set.width(); ++c)
            typical_.push_back(sample.median([&](std::size_t point) {
                return std::abs(set.row(point)[c] / set.weights[point]);
            }));
        average_over(*set.scope, typical_, typical_.size());
        for (double& size : typical_)
            size = std::min(1 / size, 1e300);
        loads_.resize(set.size());
        for (std::size_t point = set.first_sender(); point < set.size(); ++point) {
            loads_[point] = std::abs(set.weights[point]);
            for (std::size_t c = 0; c < set.charges; ++c)
                loads_[point] = std::max(
                    loads_[point], std::abs(set.row(point)[set.dimension + c]) * typical_[1 + c]);
        }
    }

    void sort_into_halves(const box& cube, box_totals* counts) {
        const point_set& set = *set_;
        std::array<std::size_t, 9> next{cube.first};
        for (std::size_t i = cube.first; i < cube.first + cube.count; ++i) {
            const node_index point = points[i];
            unsigned corner = 0;
            for (std::size_t a = 0; a < set.dimension; ++a)
                corner |= (set.row(point)[a] > cube.centre[a] ? 1U : 0U) << a;
            corners_[i] = static_cast<unsigned char>(corner);
            spare_[i] = point;
            ++next[corner + 1];
            box_totals& half = counts[corner];
            half.receivers += point < set.receivers ? 1 : 0;
            if (point >= set.first_sender()) {
                half.senders += 1;
                half.mass += std::abs(set.weights[point]);
                half.load += loads_[point];
            }
        }
        std::partial_sum(next.begin(), next.end(), next.begin());
        for (std::size_t i = cube.first; i < cube.first + cube.count; ++i)
            points[next[corners_[i]]++] = spare_[i];
    }

    void make_children(std::size_t halves) {
        const double quarter = box_width(rung) / 4;
        children_.clear();
        first_child_.assign(1, 0);
        for (std::size_t p = 0; p < parents_.size(); ++p) {
            const box& parent = boxes[parents_[p]];
            for (std::size_t corner = 0, first = parent.first; corner < halves; ++corner) {
                const box_totals& here = counts_[p * halves + corner];
                const double* all = &totals_[4 * (p * halves + corner)];
                box child{first,
                          static_cast<std::size_t>(here.senders +
                                                   (set_->receivers_send ? 0 : here.receivers)),
                          static_cast<std::size_t>(here.receivers),
                          {all[0], all[1], all[2], all[3]},
                          parent.centre,
                          parent.heard};
                for (std::size_t a = 0; a < set_->dimension; ++a)
                    child.centre[a] += ((corner >> a) & 1U) != 0 ? quarter : -quarter;
                first += child.count;
                if (child.all.receivers + child.all.senders > 0)
                    children_.push_back(child);
            }
            first_child_.push_back(children_.size());
        }
    }

    void make_child_pairs() {
        child_pairs_.clear();
        for (std::size_t p = 0; p < parents_.size(); ++p)
            for (std::size_t target = first_child_[p]; target < first_child_[p + 1]; ++target) {
                if (children_[target].all.receivers == 0)
                    continue;
                children_[target].first_pair = child_pairs_.size();
                for_each_pair(boxes[parents_[p]], box_route::split, [&](const box_pair& pair) {
                    const std::size_t q = boxes[pair.source].parent;
                    for (std::size_t source = first_child_[q]; source < first_child_[q + 1];
                         ++source)
                        if (children_[source].all.senders > 0)
                            child_pairs_.push_back({to_index(source)});
                });
                children_[target].last_pair = child_pairs_.size();
            }
    }

    const point_set* set_ = nullptr;
    bool has_loads_ = false;
    std::vector<double> typical_;
    std::vector<double> loads_; // Of each point.
    std::vector<std::size_t> parents_;
    std::vector<std::size_t> first_child_;
    std::vector<box_totals> counts_; // Of each half, in this process.
    std::vector<double> totals_;
    std::vector<node_index> spare_;
    std::vector<unsigned char> corners_;
    std::vector<box> children_;
    std::vector<box_pair> child_pairs_;
};

} // namespace cia_odeint::detail

#endif
