#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_ROUTER_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_ROUTER_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/coupling/detail/kernel/box_costs.hpp>
#include <cia_odeint/coupling/detail/kernel/box_level.hpp>
#include <cia_odeint/coupling/detail/kernel/box_symmetry.hpp>
#include <cia_odeint/coupling/detail/kernel/kernel_profile.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

// The error budget of the tree. Receiver m may be off by the tolerance times H_m = sum_l |a_ml
// phi|. So between a target box and a source box, the kernel may be off by
//
//     tolerance * max(min |phi|, H / (12 W)),
//
// where the minimum is over the distances between the two boxes, H is the target's lower bound on
// H_m, and W is the source's load, about its sum of |a_ml|. The first choice gives the pair its own
// share of H_m, and the second a twelfth of all of it. That is an estimate and no proof: the errors
// of a box's few hundred pairs have any sign, and are seldom near their bounds.
//
// A pair is dropped if |phi| stays below a sixteenth of that error. Any other takes the cheapest of
// three routes, by the times in `box_costs`: a series, the sum point by point, or a split.
namespace cia_odeint::detail {

/// Chooses a level's number of polynomials, and a route for each of its pairs of boxes.
class box_router {
public:
    /// The pairs of a level that the symmetries of a cube map to each other.
    struct offset_class {
        box_cell sorted;
        magnitudes size;
        double open = 0; ///< The number of its pairs that may go by a series.
        std::array<std::shared_ptr<const box_kernel>, box_costs::most_sizes + 1>
            kernels{}; ///< By their size.

        bool touch() const { return sorted[0] < 2; }
    };

    struct setting {
        const kernel_profile& profile;
        const box_kernel_cache& cache;
        box_costs costs;
        double tolerance;
        bool series_only; ///< Set if other processes have points too, so no pair can go directly.
    };

    std::vector<offset_class> classes;
    /// For each code of a `box_symmetry`, an offset that has this code.
    std::array<box_cell, box_symmetry::codes> symmetries{};

    /// Sets the route of each pair, and returns the number of polynomials along an axis.
    std::size_t route(box_level& level, const setting& given) {
        level_ = &level;
        given_ = &given;
        // A lone point may hear next to nothing, and no series would be good enough for it. Where
        // there are no direct sums, the kernel therefore counts as at least a share of phi(0).
        const double at_zero = given.series_only ? std::abs((*given.profile.phi)(0)) : 0;
        floor_ = std::isfinite(at_zero) ? 1e-5 * at_zero : 0;
        classify();
        const std::size_t size = choose_size();
        for (box& target : level.boxes)
            for (std::size_t p = target.first_pair; p < target.last_pair; ++p)
                if (level.pairs[p].route == box_route::series)
                    choose_route(target, level.pairs[p], size);
        for (box& target : level.boxes)
            for (std::size_t p = target.first_pair; p < target.last_pair; ++p)
                if (level.pairs[p].route == box_route::split)
                    target.heard = std::max(0.0, target.heard - heard_from(target, level.pairs[p]));
        return size;
    }

private:
    static constexpr std::int64_t tabled = 7; // Offsets up to this are looked up in a table.
    static constexpr double shares = 12;

    struct sampled_pair {
        const box* target;
        const box_pair* pair;
        double weight;
        double series = HUGE_VAL; ///< The cost of its shortest series, once that is found.
    };

    const box& source_of(const box_pair& pair) const { return level_->boxes[pair.source]; }

    /// A lower bound on the pair's share of H_m. A point does not hear itself.
    double heard_from(const box& target, const box_pair& pair) const {
        const box& source = source_of(pair);
        const double others = &source == &target ? 1 - 1 / source.all.senders : 1;
        return std::min(1e300, source.all.mass * others * classes[pair.offset].size.smallest);
    }

    double least_allowed(const offset_class& one) const {
        return given_->tolerance * std::max(one.size.smallest, floor_);
    }

    /// The error that the kernel may have between these two boxes.
    double allowed(const box& target, const box_pair& pair) const {
        return std::max(least_allowed(classes[pair.offset]),
                        given_->tolerance * target.heard / (shares * source_of(pair).all.load));
    }

    double direct_cost(const box& target, const box_pair& pair) const {
        return given_->series_only ? HUGE_VAL
                                   : (target.all.receivers + 2) * source_of(pair).all.senders *
                                         given_->costs.pair();
    }

    /// The number of points whose moments or series this pair pays for. A box's points are shared
    /// out evenly among its pairs.
    double points_of(const box& target, const box_pair& pair) const {
        return target.all.receivers / to_double(target.last_pair - target.first_pair) +
               source_of(pair).all.senders / uses_[pair.source];
    }

    static double digits_of(double size, double error) {
        return size > 10 * error ? std::min(16.0, std::log10(size / error)) : 1;
    }

    /// The time that a split would take, if each pair of halves then went by a series.
    double split_cost(const box& target, const box_pair& pair) const {
        const box_costs& costs = given_->costs;
        const double halves = to_double(std::size_t{1} << costs.dimension);
        const double digits =
            digits_of(classes[pair.offset].size.smallest, halves * allowed(target, pair));
        return std::min(halves, target.all.receivers) *
                   std::min(halves, source_of(pair).all.senders) * costs.usual_translation(digits) +
               points_of(target, pair) * (20 + costs.point(costs.size_for(digits)));
    }

    void find_class(box_pair& pair, const box_cell& offset) {
        const box_symmetry symmetry(offset);
        const auto found =
            std::find_if(classes.rbegin(), classes.rend(),
                         [&](const offset_class& one) { return one.sorted == symmetry.sorted(); });
        pair.offset = to_index(found == classes.rend()
                                   ? classes.size()
                                   : static_cast<std::size_t>(classes.rend() - found) - 1);
        pair.symmetry = static_cast<std::uint8_t>(symmetry.code());
        symmetries[pair.symmetry] = offset;
        if (pair.offset < classes.size())
            return;
        const auto [near, far] = distances_of(symmetry.sorted(), given_->costs.dimension);
        const double width = box_width(level_->rung);
        classes.push_back({symmetry.sorted(), given_->profile.between(near * width, far * width)});
    }

    void look_up_class(const box& target, box_pair& pair, double inverse_width) {
        box_cell offset{};
        std::size_t entry = 0;
        bool is_tabled = true;
        for (std::size_t a = 0; a < 3; ++a) {
            const double gap = (source_of(pair).centre[a] - target.centre[a]) * inverse_width;
            offset[a] = static_cast<std::int64_t>(gap + std::copysign(0.5, gap));
            is_tabled = is_tabled && std::abs(offset[a]) <= tabled;
            entry = entry * (2 * tabled + 1) + static_cast<std::size_t>(offset[a] + tabled);
        }
        if (is_tabled && table_[entry].source == generation_) {
            pair.offset = table_[entry].offset;
            pair.symmetry = table_[entry].symmetry;
            return;
        }
        find_class(pair, offset);
        if (is_tabled)
            table_[entry] = {generation_, pair.offset, 0, 0, pair.symmetry};
    }

    /// Finds each pair's class and what each box hears, and settles the pairs that need no series.
    void classify() {
        box_level& level = *level_;
        classes.clear();
        if (table_.empty() || ++generation_ == 0) {
            table_.assign((2 * tabled + 1) * (2 * tabled + 1) * (2 * tabled + 1), {0});
            generation_ = 1;
        }
        uses_.assign(level.boxes.size(), 0);
        const double inverse_width = 1 / box_width(level.rung);
        const double cheapest = given_->costs.translation(2, 1);
        for (box& target : level.boxes) {
            for (std::size_t p = target.first_pair; p < target.last_pair; ++p) {
                look_up_class(target, level.pairs[p], inverse_width);
                target.heard += heard_from(target, level.pairs[p]);
                ++uses_[level.pairs[p].source];
            }
            for (std::size_t p = target.first_pair; p < target.last_pair; ++p) {
                box_pair& pair = level.pairs[p];
                // What is left out has one sign, so it gets a smaller share.
                if (classes[pair.offset].size.largest <= allowed(target, pair) / 16)
                    pair.route = box_route::negligible;
                else if (direct_cost(target, pair) <= cheapest)
                    pair.route = box_route::direct;
                else
                    ++classes[pair.offset].open;
            }
        }
    }

    /// Draws about 200 of the pairs that may go by a series, with odds in proportion to their cost.
    /// Their weights make a sum over the sample stand for the sum over all.
    void sample_pairs() {
        constexpr double wanted = 200;
        const double dearest =
            100 * given_->costs.usual_translation(-std::log10(given_->tolerance));
        const auto for_each_open = [&](auto visit) {
            for (const box& target : level_->boxes)
                level_->for_each_pair(target, box_route::series, [&](const box_pair& pair) {
                    visit(target, pair,
                          std::min(direct_cost(target, pair),
                                   dearest + 100 * points_of(target, pair)));
                });
        };
        double step = 0;
        for_each_open([&](const box&, const box_pair&, double cost) { step += cost / wanted; });
        sample_.clear();
        double due = step / 2;
        for_each_open([&](const box& target, const box_pair& pair, double cost) {
            if ((due -= cost) > 0)
                return;
            const double times = std::floor(-due / step) + 1;
            due += times * step;
            sample_.push_back({&target, &pair, times * step / cost});
        });
    }

    const box_kernel& kernel_of(const box_pair& pair, std::size_t size) {
        offset_class& one = classes[pair.offset];
        if (!one.kernels[size])
            one.kernels[size] = given_->cache.get(
                *given_->profile.phi, {given_->costs.dimension, size}, level_->rung, one.sorted);
        return *one.kernels[size];
    }

    /// The time for a pair's translation and its share of the factorisation. The work on its points
    /// is counted apart.
    double series_cost(const box_pair& pair, std::size_t size, double rank) const {
        return given_->costs.translation(size, rank) +
               given_->costs.factors(size, rank) / classes[pair.offset].open;
    }

    double expected_rank(const box& target, const box_pair& pair, std::size_t size) const {
        const offset_class& one = classes[pair.offset];
        return given_->costs.rank_for(size, digits_of(one.size.largest, allowed(target, pair)),
                                      one.touch());
    }

    /// The time for a pair that gets no series on this level. A split counts more for boxes that
    /// touch, since some of their halves touch again.
    double other_cost(const box& target, const box_pair& pair) const {
        return std::min(direct_cost(target, pair),
                        split_cost(target, pair) * (classes[pair.offset].touch() ? 4 : 1.5));
    }

    /// More polynomials let more pairs go by a series, but all points pay for them.
    std::size_t choose_size() {
        sample_pairs();
        std::size_t best = 2;
        double least = HUGE_VAL;
        for (std::size_t size = 2; size <= given_->costs.most_size();
             size = box_costs::next_size(size)) {
            double total = 0;
            double at_best = 0; // If this size sufficed for all. It grows with the size.
            for (auto& [target, pair, weight, found] : sample_) {
                const double points = points_of(*target, *pair) * given_->costs.point(size);
                const double other = other_cost(*target, *pair);
                const double series =
                    std::min(found, series_cost(*pair, size, expected_rank(*target, *pair, size)));
                if (series < found && series + points < other &&
                    kernel_of(*pair, size).keeps(allowed(*target, *pair)))
                    found = series;
                at_best += weight * std::min(series + points, other);
                total += weight * std::min(found + points, other);
            }
            if (total < least) {
                least = total;
                best = size;
            }
            if (at_best >= least)
                break;
        }
        return best;
    }

    /// Gives the pair the fewest polynomials, up to `largest`, that keep its error. Returns whether
    /// there are such, and their series costs less than `most`.
    bool find_series(const box& target, box_pair& pair, std::size_t largest, double most) {
        const double error = allowed(target, pair);
        for (std::size_t size = 2; size <= largest && series_cost(pair, size, 1) < most;
             size = box_costs::next_size(size))
            if (const box_kernel& kernel = kernel_of(pair, size); kernel.keeps(error)) {
                if (series_cost(pair, size, expected_rank(target, pair, size) / 2) >= most)
                    return false;
                given_->cache.factorise(kernel, least_allowed(classes[pair.offset]));
                pair.size = static_cast<std::uint8_t>(size);
                pair.rank = static_cast<std::uint16_t>(kernel.rank_for(error));
                return series_cost(pair, size, pair.rank) < most;
            }
        return false;
    }

    void choose_route(const box& target, box_pair& pair, std::size_t size) {
        const double direct = direct_cost(target, pair);
        const double points = points_of(target, pair) * given_->costs.point(size);
        if (level_->is_speck(target) || level_->is_speck(source_of(pair))) {
            if (given_->series_only)
                fail<domain_error>("the kernel is not smooth enough for a distributed network");
            pair.route = box_route::direct;
        } else if (!find_series(target, pair, size, direct - points)) {
            pair.route = direct > split_cost(target, pair) ? box_route::split : box_route::direct;
        }
    }

    box_level* level_ = nullptr;
    const setting* given_ = nullptr;
    double floor_ = 0;            // Below this, the kernel's error need not shrink with it.
    std::vector<box_pair> table_; // By offset. Its `source` is the generation that found it.
    node_index generation_ = 0;
    std::vector<double> uses_; // The pairs in which each box sends.
    std::vector<sampled_pair> sample_;
};

} // namespace cia_odeint::detail

#endif
