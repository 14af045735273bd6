#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_LEVEL_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_LEVEL_HPP

#include <cia_odeint/coupling/detail/block_method.hpp>
#include <cia_odeint/coupling/detail/kernel/box_kernel_cache.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/typical_state.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

/// The birds of one group in one cube.
struct box {
    std::size_t first; ///< Of its birds in `box_level::birds`.
    std::size_t count;
    double total; ///< Its birds, with those that only the totals count.
    box_centre centre;
    std::size_t group;
    std::size_t first_pair = 0; ///< The pairs in which it receives.
    std::size_t last_pair = 0;
    std::size_t moments = no_index; ///< Its place among the boxes that send a series,
    std::size_t series = no_index;  ///< among those that receive one,
    std::size_t parent = no_index;  ///< and among those that are split.
};

enum class box_route { direct, series, split };

struct box_pair {
    std::size_t source;
    double weight;
    double typical = 0; ///< The mean of |phi| over the block that it is part of.
    box_route route = box_route::series;
    const box_kernel* kernel = nullptr;
};

/// One level of a tree of boxes for each group, and the pairs of them that are still to be summed.
/// All trees share one root cube. Only the present level is kept, so memory is O(N + boxes).
class box_level {
public:
    std::vector<box> boxes;
    std::vector<box_pair> pairs;
    std::vector<node_index> birds;
    int rung = 0;

    /// A box for each group, and a pair for each block.
    template <class Real>
    void start(const block_job<Real>& job, std::size_t dimension) {
        dimension_ = dimension;
        const box_centre middle = place_root(job.ranges);
        birds.resize(job.offsets.back());
        std::iota(birds.begin(), birds.end(), node_index{0});
        const std::size_t stride = (job.tangent ? 4 : 2) * dimension;
        groups_.clear();
        for (std::size_t g = 0; g < job.groups(); ++g) {
            const node_sample sample(job.offsets[g], job.offsets[g + 1]);
            groups_.push_back(job.offsets[g + 1] - job.offsets[g]);
            for (std::size_t c = dimension; c < 2 * dimension; ++c)
                groups_.push_back(
                    sample.median([&](std::size_t bird) { return job.states[bird * stride + c]; }));
        }
        job.complete_means(groups_, dimension + 1);
        boxes.clear();
        pairs.clear();
        for (std::size_t g = 0; g < job.groups(); ++g) {
            boxes.push_back({job.offsets[g], job.offsets[g + 1] - job.offsets[g],
                             groups_[g * (dimension + 1)], middle, g, pairs.size()});
            job.weights.for_each_in_row(g, [&](std::size_t h, double a) {
                pairs.push_back({h, a});
            });
            boxes.back().last_pair = pairs.size();
        }
    }

    /// A typical velocity in the box's group.
    const double* velocity_of(const box& cube) const {
        return &groups_[cube.group * (dimension_ + 1) + 1];
    }

    /// Whether the box is so narrow that its halves would drown in the rounding of its place.
    bool is_speck(const box& cube) const {
        return std::any_of(cube.centre.begin(), cube.centre.end(), [&](double place) {
            return box_width(rung) < 0x1p-44 * std::max(std::abs(place), 1e-90);
        });
    }

    template <class Visit>
    void for_each_pair(const box& target, box_route route, Visit&& visit) const {
        for (std::size_t p = target.first_pair; p < target.last_pair; ++p)
            if (pairs[p].route == route)
                visit(pairs[p]);
    }

    /// Replaces the pairs that are to be split by the pairs of their boxes' halves.
    template <class Real>
    void descend(const block_job<Real>& job) {
        parents_.clear();
        for (box& target : boxes)
            for_each_pair(target, box_route::split, [&](const box_pair& pair) {
                for (box* cube : {&target, &boxes[pair.source]})
                    if (cube->parent == no_index) {
                        cube->parent = parents_.size();
                        parents_.push_back(static_cast<std::size_t>(cube - boxes.data()));
                    }
            });
        const std::size_t halves = std::size_t{1} << dimension_;
        counts_.assign(parents_.size() * halves, 0);
        spare_.resize(birds.size());
        corners_.resize(birds.size());
        parallel_for(
            parents_.size(), job.threads,
            [&](std::size_t p, std::size_t /*thread*/) {
                sort_into_halves(job, boxes[parents_[p]], &counts_[p * halves]);
            },
            schedule::on_demand);
        totals_.assign(counts_.begin(), counts_.end());
        job.complete(totals_.data(), totals_.size());
        make_children(halves);
        make_child_pairs();
        boxes.swap(children_);
        pairs.swap(child_pairs_);
        rung -= 4;
    }

private:
    /// Sets the rung, and returns a centre with so few digits that those of all its parts are
    /// exact.
    box_centre place_root(const state_range* ranges) {
        double needed = 1e-30;
        for (std::size_t a = 0; a < dimension_; ++a) {
            const double place = std::abs(ranges[a].centre());
            needed = std::max({needed, 1.00001 * ranges[a].width() + 1e-14 * place, 1e-12 * place});
        }
        needed = std::min(needed, 1e307);
        rung = 4 * std::ilogb(needed);
        while (box_width(rung) < needed)
            ++rung;
        box_centre middle{};
        for (std::size_t a = 0; a < dimension_; ++a) {
            const double centre = ranges[a].centre();
            const double grid =
                std::ldexp(1.0, std::ilogb(std::max(0x1p-20 * needed, 0x1p-49 * std::abs(centre))));
            middle[a] = std::round(centre / grid) * grid;
        }
        return middle;
    }

    template <class Real>
    void sort_into_halves(const block_job<Real>& job, const box& cube, node_index* counts) {
        const box_centre& centre = cube.centre;
        const std::size_t stride = (job.tangent ? 4 : 2) * dimension_;
        for (std::size_t i = cube.first; i < cube.first + cube.count; ++i) {
            unsigned corner = 0;
            for (std::size_t a = 0; a < dimension_; ++a)
                corner |=
                    (static_cast<double>(job.states[birds[i] * stride + a]) > centre[a] ? 1U : 0U)
                    << a;
            corners_[i] = static_cast<unsigned char>(corner);
            spare_[i] = birds[i];
            ++counts[corner];
        }
        std::array<std::size_t, 8> next{cube.first};
        for (std::size_t corner = 1; corner < std::size_t{1} << dimension_; ++corner)
            next[corner] = next[corner - 1] + counts[corner - 1];
        for (std::size_t i = cube.first; i < cube.first + cube.count; ++i)
            birds[next[corners_[i]]++] = spare_[i];
    }

    void make_children(std::size_t halves) {
        const double quarter = box_width(rung) / 4;
        children_.clear();
        first_child_.assign(1, 0);
        for (std::size_t p = 0; p < parents_.size(); ++p) {
            const box& parent = boxes[parents_[p]];
            for (std::size_t corner = 0, first = parent.first; corner < halves; ++corner) {
                box child{first, counts_[p * halves + corner], totals_[p * halves + corner],
                          parent.centre, parent.group};
                for (std::size_t a = 0; a < dimension_; ++a)
                    child.centre[a] += ((corner >> a) & 1U) != 0 ? quarter : -quarter;
                first += child.count;
                if (child.total > 0)
                    children_.push_back(child);
            }
            first_child_.push_back(children_.size());
        }
    }

    void make_child_pairs() {
        child_pairs_.clear();
        for (std::size_t p = 0; p < parents_.size(); ++p)
            for (std::size_t target = first_child_[p]; target < first_child_[p + 1]; ++target) {
                children_[target].first_pair = child_pairs_.size();
                for_each_pair(boxes[parents_[p]], box_route::split, [&](const box_pair& pair) {
                    const std::size_t q = boxes[pair.source].parent;
                    for (std::size_t source = first_child_[q]; source < first_child_[q + 1];
                         ++source)
                        child_pairs_.push_back({source, pair.weight, pair.typical});
                });
                children_[target].last_pair = child_pairs_.size();
            }
    }

    std::size_t dimension_ = 0;
    std::vector<double> groups_; // For each, its birds and their typical velocity.
    std::vector<std::size_t> parents_;
    std::vector<std::size_t> first_child_;
    std::vector<node_index> counts_;
    std::vector<double> totals_;
    std::vector<node_index> spare_;
    std::vector<unsigned char> corners_;
    std::vector<box> children_;
    std::vector<box_pair> child_pairs_;
};

} // namespace cia_odeint::detail

#endif
