#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_SWARM_METHOD_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_SWARM_METHOD_HPP

#include <cia_odeint/coupling/detail/kernel/chebyshev_boxes.hpp>
#include <cia_odeint/coupling/detail/kernel/near_fields.hpp>
#include <cia_odeint/coupling/detail/kernel/swarm_points.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

// A swarm's coupling is g = phi(|s_l - s_m|^2) h(x_l, x_m), where s is a position in up to three
// dimensions and phi is the kernel. If h = sum_k source_k(x_l) target_k(x_m), then row m is
//
//     sum_k target_k(x_m) f_k(m),  with  f_k(m) = sum_l phi(|s_l - s_m|^2) q_kl.
//
// The charge q_kl is source_k(x_l) times the weight of l's block, and f_k is its field. All fields
// share one geometry, so they are summed together, in one of two ways:
// - If phi has a cut-off, a `cell_list` finds the pairs within it. That is exact, and its cost goes
//   with the number of those pairs.
// - Otherwise, or if those pairs are very many, `chebyshev_boxes` sums the fields to a tolerance.
//   That is relative to sum_l |a_ml phi| times the usual size of h.
//
// An h that does not split has no charges. Then g itself is summed, over the pairs within the
// cut-off if there is one.
namespace cia_odeint::detail {

/// Sums a swarm's coupling over blocks, one receiving group at a time.
template <class Real>
class swarm_method final : public block_method<Real> {
public:
    swarm_method(swarm_space space, std::shared_ptr<const kernel_profile> profile,
                 swarm_factor<Real> factor, std::shared_ptr<const field_sum> far,
                 double tolerance = 0)
        : space_(std::move(space)), profile_(std::move(profile)), factor_(std::move(factor)),
          far_(std::move(far)), tolerance_(tolerance) {
        // Higher powers of the offset from a distant pivot would cancel.
        if (factor_.part.features && factor_.part.features->offset_degree() > 1)
            factor_.part.features = nullptr;
    }

    bool needs_all_members() const override {
        return !factor_.part.features || space_.is_periodic();
    }

    bool needs_audit() const override { return true; }

    kernel_value split_link(const Real* sender, const Real* receiver, double* h) const override {
        using rows = scalar_rows<Real, false>;
        double square = 0;
        for (std::size_t a = 0; a < space_.dimension(); ++a)
            square += std::pow(
                space_.wrapped(a, double{sender[space_.axes[a]]} - receiver[space_.axes[a]]), 2);
        if (const auto& g = factor_.part.pairs) {
            const std::size_t inputs = factor_.rows.size();
            const std::size_t outputs = factor_.part.outputs.size();
            buffer<Real> memory((2 * inputs + outputs + g->scratch_rows()) * tile_stride);
            const auto at = [&](std::size_t row) {
                return rows::packed(tile<Real>(memory.data()).from(row), 0);
            };
            for (std::size_t k = 0; k < inputs; ++k) {
                fill_rows(at(k).values, 1, 1, sender[factor_.rows[k]]);
                fill_rows(at(inputs + k).values, 1, 1, receiver[factor_.rows[k]]);
            }
            g->evaluate({at(0), at(inputs), 1, at(2 * inputs + outputs)}, at(2 * inputs));
            for (std::size_t c = 0; c < outputs; ++c)
                h[c] = at(2 * inputs).values[c][0];
        }
        const radial_kernel& phi = *profile_->phi;
        const double blur = 4096 * double{std::numeric_limits<Real>::epsilon()};
        return {phi(square), std::abs(phi(square * (1 + blur)) - phi(square * (1 - blur)))};
    }

    double block_cost(double receivers, double senders) const override {
        const auto& features = factor_.part.features;
        return cost::per_nanosecond *
               (1000 + 20 * (receivers + senders) +
                (features ? far_->cost(receivers, senders, features->rank()) : 0));
    }

    std::string describe() const override {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (latest_.receivers == 0)
            return factor_.part.features ? "by cells within a cut-off or by a tree of boxes"
                                         : "pair by pair, within a cut-off if there is one";
        std::string text = "at the last evaluation ";
        if (latest_.cell_width > 0)
            text += latest_.cell_width < HUGE_VAL
                        ? message("by cells ", std::ceil(latest_.cell_width * 1e3) / 1e3, " wide, ")
                        : "with no cut-off, ";
        if (latest_.longest_axis > 0)
            text +=
                message("by series of up to ", latest_.longest_axis, " terms an axis on ",
                        latest_.levels, latest_.levels == 1 ? " level" : " levels", " of boxes, ");
        return text + message("with ", std::round(latest_.pairs / latest_.receivers),
                              " pairs a node summed directly");
    }

    void add_blocks(const block_job<Real>& job) const override {
        constexpr std::size_t large_group = 2048; // Smaller ones take a thread each.
        const auto space = workspaces_.borrow();
        profile_->refresh();
        const double reach = reach_in(job);
        const typename swarm_points<Real>::setting given{
            job, space_, factor_, ranges_of(job, space->ranges), reach, is_peaked(job, reach)};
        const std::shared_ptr<const expansion<Real>> expanded = expansion_for(given);
        std::vector<thread_space>& thread_spaces = space->thread_spaces;
        at_least(thread_spaces, job.threads);
        for (thread_space& own : thread_spaces)
            own.tally = {};
        const auto is_large = [&](std::size_t g) {
            return !job.scope.is_whole() || job.offsets[g + 1] - job.offsets[g] >= large_group ||
                   job.groups() == 1;
        };
        for (std::size_t g = 0; g < job.groups(); ++g)
            if (is_large(g))
                add_group(given, expanded.get(), g, {0, job.threads}, thread_spaces[0]);
        parallel_for(
            job.groups(), job.threads,
            [&](std::size_t g, std::size_t thread) {
                if (!is_large(g))
                    add_group(given, expanded.get(), g, {thread, 1}, thread_spaces[thread]);
            },
            schedule::on_demand);
        const std::lock_guard<std::mutex> lock(mutex_);
        latest_ = {};
        for (const thread_space& own : thread_spaces)
            latest_.add(own.tally);
    }

private:
    using setting = typename swarm_points<Real>::setting;

    struct thread_space {
        swarm_points<Real> points;
        cell_list cells;
        near_fields near;
        sum_tally tally;
    };

    struct workspace {
        std::vector<state_range> ranges;
        std::vector<thread_space> thread_spaces;
    };

    struct thread_range {
        std::size_t first;
        std::size_t count;
    };

    const state_range* ranges_of(const block_job<Real>& job,
                                 std::vector<state_range>& ranges) const {
        ranges.clear();
        for (const std::size_t row : factor_.rows) {
            ranges.push_back(job.ranges[row]);
            for (std::size_t a = 0; a < space_.dimension(); ++a)
                if (row == space_.axes[a] && space_.periods[a] > 0)
                    ranges.back() = {-space_.periods[a], space_.periods[a]};
        }
        return ranges.data();
    }

    /// The kernel's cut-off. It is infinite if there is none, or if it would reach two images of
    /// one node in a periodic box.
    double reach_in(const block_job<Real>& job) const {
        double diameter = 0;
        double most = HUGE_VAL;
        for (std::size_t a = 0; a < space_.dimension(); ++a) {
            const double period = space_.periods[a];
            far_->check(space_.axes[a], job.ranges[space_.axes[a]]);
            diameter =
                std::hypot(diameter, period > 0 ? 2 * period : job.ranges[space_.axes[a]].width());
            most = period > 0 ? std::min(most, period / 2) : most;
        }
        const double reach =
            job.scope.is_whole() && far_->follows_kernel() ? profile_->reach(diameter) : HUGE_VAL;
        return reach < most ? reach : HUGE_VAL;
    }

    /// Whether a close pair's phi may be huge where its h, a difference of positions, is 0 or
    /// tiny. The features of h then cancel, and leave phi times their rounding.
    bool is_peaked(const block_job<Real>& job, double reach) const {
        constexpr double steep = 1024;
        double width = 0;
        bool reads_position = false;
        for (const std::size_t row : space_.axes) {
            width = std::max(width, job.ranges[row].width());
            reads_position |= std::count(factor_.rows.begin(), factor_.rows.end(), row) > 0;
        }
        const radial_kernel& phi = *profile_->phi;
        return reads_position && !(std::abs(phi(0)) <=
                                   steep * std::abs(phi(std::pow(std::min(width, reach) / 32, 2))));
    }

    /// Selects h's expansion for the present states. It is null where g itself must be summed.
    std::shared_ptr<const expansion<Real>> expansion_for(const setting& given) const {
        if (!factor_.part.features || (space_.is_periodic() && std::isinf(given.reach)))
            return nullptr;
        std::optional<outside_domain> outside;
        std::shared_ptr<const expansion<Real>> expanded;
        try {
            expanded = factor_.part.features->select(given.ranges);
            outside = expanded && !expanded->has_error_floor() &&
                              (!given.job.tangent || expanded->has_slopes())
                          ? expanded->outliers(given.ranges)
                          : outside_domain(0, given.ranges[0].high,
                                           "lies where the factor of a kernel cannot be fitted");
        } catch (const outside_domain& thrown) {
            throw outside_domain(factor_.rows[thrown.input], thrown.value, thrown.what());
        }
        if (outside && !given.job.scope.is_whole())
            throw outside_domain(factor_.rows[outside->input], outside->value, outside->what());
        return outside ? nullptr : expanded;
    }

    void add_group(const setting& given, const expansion<Real>* expanded, std::size_t group,
                   thread_range threads, thread_space& own) const {
        const block_job<Real>& job = given.job;
        add_self_loops(job, group, threads.first);
        if (job.weights.length(group) == 0)
            return;
        point_set& set = own.points.set;
        own.points.fill(given, expanded, group, threads.count);
        sum_tally tally{to_double(set.receivers)};
        bool by_cells = expanded == nullptr || given.reach < HUGE_VAL;
        if (by_cells) {
            // With more candidates a point than this, the tree is faster, although it must sum the
            // pairs near the edge of the cut-off one by one.
            const double crowded = space_.dimension() == 3   ? 60000
                                   : space_.dimension() == 2 ? 12000
                                                             : 400;
            own.cells.sort(set, given.reach);
            by_cells = expanded == nullptr || own.cells.candidates() < crowded;
        }
        tally.cell_width = by_cells ? given.reach : 0;
        if (by_cells && (expanded == nullptr || job.tangent)) {
            tally.pairs = add_links(job, own, threads.first);
        } else {
            if (by_cells)
                tally.pairs = own.near.add(set, own.cells, *profile_->phi);
            else
                far_->add(set, tally);
            own.points.combine(
                tally.longest_axis > 0
                    ? tolerance_ / 2 * std::abs(job.weights.at(group, group) * (*profile_->phi)(0))
                    : 0);
        }
        own.tally.add(tally);
    }

    static void add_self_loops(const block_job<Real>& job, std::size_t group, std::size_t thread) {
        if (const double weight = job.weights.at(group, group) + job.diagonal[group]; weight != 0)
            job.links.add_links(thread, [&](auto&& add) {
                for (std::size_t m = job.offsets[group]; m < job.offsets[group + 1]; ++m)
                    add(m, m, weight);
            });
    }

    static double add_links(const block_job<Real>& job, thread_space& own,
                            std::size_t first_thread) {
        const swarm_points<Real>& points = own.points;
        return own.cells.for_each_batch([&](const near_pairs& pairs, std::size_t thread) {
            job.links.add_links(first_thread + thread, [&](auto&& add) {
                for (std::size_t r = 0, e = 0; r < pairs.receivers.size(); ++r)
                    for (; e < pairs.ends[r]; ++e) {
                        const node_index sender = own.cells.points[pairs.slots[e]];
                        if (sender >= points.set.first_sender())
                            add(points.nodes[pairs.receivers[r]], points.nodes[sender],
                                points.set.weights[sender]);
                    }
            });
        });
    }

    swarm_space space_;
    std::shared_ptr<const kernel_profile> profile_;
    swarm_factor<Real> factor_;
    std::shared_ptr<const field_sum> far_;
    double tolerance_;
    pool<workspace> workspaces_;
    mutable std::mutex mutex_;
    mutable sum_tally latest_;
};

/// Lets a part whose `pairs` are phi h sum its blocks as a swarm.
template <class Real>
void add_swarm_method(coupling_part<Real>& part, swarm_space space,
                      std::shared_ptr<const radial_kernel> phi, swarm_factor<Real> factor,
                      double tolerance) {
    require_reachable<Real>(tolerance);
    const auto profile = std::make_shared<const kernel_profile>(std::move(phi));
    const auto far = std::make_shared<const chebyshev_boxes>(profile, space.dimension(), tolerance);
    part.blocks = std::make_shared<swarm_method<Real>>(std::move(space), profile, std::move(factor),
                                                       far, tolerance);
    part.report.error += tolerance;
    part.tolerance += tolerance;
}

} // namespace cia_odeint::detail

#endif
