#ifndef CIA_ODEINT_COUPLING_DETAIL_SORTED_WINDOWS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_SORTED_WINDOWS_HPP

#include <cia_odeint/coupling/detail/block_method.hpp>
#include <cia_odeint/coupling/detail/sort_by_value.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/detail/pool.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

// Bounded confidence: g = x_l - x_m where that is at most the radius in magnitude, and 0 elsewhere.
// Once a block's senders are sorted, those that m hears are a window [low, high), and its row is
//
//     P_high - P_low - (high - low) x_m,  with the prefix sums  P_i = x_0 + ... + x_(i-1).
//
// The windows move one way as the sorted receivers are taken in turn, so after sorting a block
// costs O(senders + receivers). The sums are taken about the median of each cluster, so their
// rounding is relative to the cluster's width and not to its place.
namespace cia_odeint::detail {

/// A window's ends are found by the very comparison that g makes, so it has exactly g's senders.
template <class Real>
class sorted_windows final : public block_method<Real> {
public:
    explicit sorted_windows(Real radius) : radius_(radius) {}

    bool needs_ranges() const override { return false; }

    double block_cost(double receivers, double senders) const override {
        return 200 + 40 * (receivers + senders);
    }

    void add_blocks(const block_job<Real>& job) const override {
        const auto space = workspaces_.borrow();
        const std::size_t planes = job.tangent ? 2 : 1;
        at_least(space->sorted, job.offsets.back());
        at_least(space->spare, job.offsets.back());
        at_least(space->prefix, job.offsets.back());
        at_least(space->groups, job.groups());
        at_least(space->counts, job.threads);
        parallel_for(
            job.groups(), job.threads,
            [&](std::size_t g, std::size_t thread) { sort_group(job, planes, g, thread, *space); },
            schedule::on_demand);
        parallel_for(
            job.groups(), job.threads,
            [&](std::size_t g, std::size_t /*thread*/) {
                job.weights.for_each_in_row(g, [&](std::size_t h, double weight) {
                    add_block(job, planes, space->groups[g], space->groups[h], weight);
                });
            },
            schedule::on_demand);
    }

private:
    /// The sum of the values, or of their tangents, each less the centre. It ends just before a
    /// node.
    struct prefix_sum {
        double sum;
        double centre;
    };

    struct group {
        const valued_node<Real>* nodes;
        std::size_t count;
        const prefix_sum* prefix;
    };

    struct workspace {
        buffer<valued_node<Real>> sorted;
        buffer<valued_node<Real>> spare;
        buffer<prefix_sum> prefix;
        std::vector<group> groups;
        std::vector<std::vector<node_index>> counts;
    };

    static double summand(const block_job<Real>& job, const valued_node<Real>& x) {
        return static_cast<double>(job.tangent ? job.states[2 * std::size_t{x.node} + 1] : x.value);
    }

    /// No window spans a gap of three radii. Each cluster between such gaps has its own
    /// prefixes, which run outwards from its median, so that clusters cost each other no digits.
    void sort_group(const block_job<Real>& job, std::size_t planes, std::size_t g,
                    std::size_t thread, workspace& space) const {
        valued_node<Real>* nodes = space.sorted.data() + job.offsets[g];
        std::size_t count = 0;
        for (node_index node = job.offsets[g]; node < job.offsets[g + 1]; ++node) {
            if (std::isfinite(job.states[node * planes]))
                nodes[count++] = {job.states[node * planes], node};
            else
                job.sums[(node + 1) * planes - 1] = NAN;
        }
        sort_by_value(nodes, count, space.spare.data() + job.offsets[g], space.counts[thread]);
        prefix_sum* prefix = space.prefix.data() + job.offsets[g];
        for (std::size_t first = 0, last = 1; first < count; first = last++) {
            constexpr std::size_t leap = 16;
            const auto is_near = [&](std::size_t ahead) {
                return last + ahead <= count &&
                       nodes[last + ahead - 1].value - nodes[last - 1].value <= 3 * radius_;
            };
            while (is_near(1))
                last += is_near(leap) ? leap : 1;
            const std::size_t middle = (first + last) / 2;
            const double centre = summand(job, nodes[middle]);
            double sum = 0;
            for (std::size_t i = middle; i < last; sum += summand(job, nodes[i++]) - centre)
                prefix[i] = {sum, centre};
            sum = 0;
            for (std::size_t i = middle; i-- > first;)
                prefix[i] = {sum -= summand(job, nodes[i]) - centre, centre};
        }
        space.groups[g] = {nodes, count, prefix};
    }

    void add_block(const block_job<Real>& job, std::size_t planes, const group& receivers,
                   const group& senders, double weight) const {
        const Real radius = radius_;
        std::size_t low = 0;
        std::size_t high = 0;
        for (std::size_t i = 0; i < receivers.count; ++i) {
            const valued_node<Real> own = receivers.nodes[i];
            low = advance(senders, low, [&](Real x) { return own.value - x > radius; });
            high = advance(senders, high, [&](Real x) { return x - own.value <= radius; });
            if (low == high)
                continue;
            const auto [before, centre] = senders.prefix[low];
            const double sum =
                senders.prefix[high - 1].sum + (summand(job, senders.nodes[high - 1]) - centre) -
                before - static_cast<double>(to_signed(high - low)) * (summand(job, own) - centre);
            job.sums[(own.node + 1) * planes - 1] += weight * sum;
        }
    }

    /// The first place from `at` on whose value has not `passed`. It tests four at a time, since a
    /// branch for each would be mispredicted.
    template <class Passed>
    static std::size_t advance(const group& sorted, std::size_t at, Passed passed) {
        while (at + 4 <= sorted.count) {
            std::size_t step = 0;
            for (std::size_t k = 0; k < 4; ++k)
                step += passed(sorted.nodes[at + k].value) ? 1U : 0U;
            at += step;
            if (step < 4)
                return at;
        }
        while (at < sorted.count && passed(sorted.nodes[at].value))
            ++at;
        return at;
    }

    Real radius_;
    pool<workspace> workspaces_;
};

} // namespace cia_odeint::detail

#endif
