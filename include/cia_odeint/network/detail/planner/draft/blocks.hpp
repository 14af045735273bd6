#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_BLOCKS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_BLOCKS_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/network/detail/planner/planning.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

// Finds blocks anywhere in A, also off the diagonal. It seeks a group c(m) for each node and a
// weight w_gh for each pair of groups, so that a_ml = w_c(m)c(l) for as many entries as possible.
// Each entry that differs becomes a correction.
//
// This is k-means, with the number of differing entries as the distance. A round gives each block
// the weight of its majority, and then moves each node to the group whose pattern leaves it the
// fewest corrections. There are at most six rounds, which need not reach even a local optimum. A
// round costs O(entries + N k^2). That is O(entries), since k is at most four times the root of the
// mean degree at the usual effort.
namespace cia_odeint::detail {

class block_model {
public:
    block_model(const row_matrix& matrix, double effort)
        : rows_(matrix), columns_(transposed(matrix)), symmetric_(rows_ == columns_),
          label_(matrix.size()) {
        const double degree = to_double(matrix.entries()) / to_double(matrix.size() + 1);
        seed_groups(static_cast<std::size_t>(
            std::clamp(std::min(4 * std::sqrt(degree), 48.0) * std::sqrt(effort), 2.0, 512.0)));
        for (int round = 0; round < 6; ++round) {
            fit_weights();
            if (!reassign())
                break;
        }
        fit_weights();
        while (evict_strangers())
            continue;
    }

    corrected_plan make_plan() const {
        const auto has_block = [&](std::size_t g) {
            for (std::size_t h = 0; h < groups_; ++h)
                if (size_[h] > 0 && (weight(g, h) != 0 || weight(h, g) != 0))
                    return true;
            return false;
        };
        std::vector<char> kept(groups_);
        for (std::size_t g = 0; g < groups_; ++g)
            kept[g] = size_[g] > 0 && has_block(g) ? 1 : 0;
        grouped_blocks blocks(keeping(label_, [&](std::size_t g) { return kept[g] != 0; }));
        for (std::size_t g = 0; g < groups_; ++g) {
            if (kept[g] == 0)
                continue;
            for (std::size_t h = 0, column = 0; h < groups_; column += kept[h++] != 0 ? 1U : 0U)
                if (kept[h] != 0 && weight(g, h) != 0)
                    blocks.weights.append(column, weight(g, h));
            blocks.weights.end_row();
        }
        fit_diagonal(rows_, blocks);
        return subtract(rows_, blocks.to_plan());
    }

private:
    double weight(std::size_t receiver, std::size_t sender) const {
        return weights_[receiver * groups_ + sender];
    }

    /// Adds to `distance` the entries in which each row differs from the seed's.
    static void add_distances(const row_matrix& rows, const row_matrix& columns, std::size_t seed,
                              std::vector<double>& distance) {
        for (std::size_t m = 0; m < rows.size(); ++m)
            distance[m] += to_double(rows.length(m) + rows.length(seed));
        rows.for_each_in_row(seed, [&](std::size_t l, double value) {
            distance[l] -= l == seed ? 0 : 2; // Neighbours may differ in their diagonals.
            columns.for_each_in_row(
                l, [&](std::size_t m, double other) { distance[m] -= other == value ? 2 : 1; });
        });
    }

    /// Draws each seed by its squared distance from the earlier ones, as k-means++ does.
    void seed_groups(std::size_t most) {
        random_stream random(0);
        std::vector<double> nearest(rows_.size(), HUGE_VAL);
        std::vector<double> distance;
        std::vector<double> odds(rows_.size());
        for (std::size_t seed = 0; seed < rows_.size() && groups_ < most; ++groups_) {
            distance.assign(rows_.size(), 0.0);
            add_distances(rows_, columns_, seed, distance);
            if (!symmetric_)
                add_distances(columns_, rows_, seed, distance);
            double total = 0;
            for (std::size_t m = 0; m < rows_.size(); ++m) {
                if (distance[m] < nearest[m]) {
                    nearest[m] = std::max(distance[m], 0.0);
                    label_[m] = to_index(groups_);
                }
                odds[m] = total += nearest[m] * nearest[m];
            }
            seed = static_cast<std::size_t>(
                std::upper_bound(odds.begin(), odds.end(), total * random.uniform()) -
                odds.begin());
        }
    }

    /// A block keeps the majority's weight, by Boyer and Moore's vote, if that saves corrections.
    void fit_weights() {
        size_.assign(groups_, 0.0);
        for (const node_index g : label_)
            ++size_[g];
        weights_.assign(groups_ * groups_, 0.0);
        std::vector<double> votes(weights_.size());
        const auto for_each_link = [&](auto&& visit) {
            rows_.for_each_entry([&](std::size_t m, std::size_t l, double value) {
                if (m != l)
                    visit(label_[m] * groups_ + label_[l], value);
            });
        };
        if (rows_.weighted())
            for_each_link([&](std::size_t block, double value) {
                if (votes[block] == 0)
                    weights_[block] = value;
                votes[block] += value == weights_[block] ? 1 : -1;
            });
        else
            weights_.assign(weights_.size(), 1.0);
        std::vector<double> saved(weights_.size());
        for_each_link([&](std::size_t block, double value) {
            saved[block] += value == weights_[block] ? 2 : 1;
        });
        for (std::size_t g = 0; g < groups_; ++g)
            for (std::size_t h = 0; h < groups_; ++h)
                if (saved[g * groups_ + h] <= size_[g] * (size_[h] - (g == h ? 1 : 0)) + 2)
                    weights_[g * groups_ + h] = 0;
    }

    /// Adds to `cost[g]` the corrections of one row of `lines` under group g's `pattern(g, h)`,
    /// less the row's length.
    template <class Pattern>
    void add_costs(const row_matrix& lines, std::size_t m, Pattern&& pattern,
                   std::vector<double>& cost) {
        seen_.assign(groups_, {});
        lines.for_each_in_row(m, [&](std::size_t l, double value) {
            if (l == m)
                return;
            line_share& share = seen_[label_[l]];
            ++share.entries;
            if (share.matching <= 0)
                share.value = value;
            share.matching += value == share.value ? 1 : -1;
        });
        for (std::size_t h = 0; h < groups_; ++h) {
            const double empty = size_[h] - (h == label_[m] ? 1 : 0) - seen_[h].entries;
            const double matching = (seen_[h].entries + seen_[h].matching) / 2;
            for (std::size_t g = 0; size_[h] > 0 && g < groups_; ++g)
                if (const double value = pattern(g, h); value != 0)
                    cost[g] += empty - (value == seen_[h].value ? matching : 0);
        }
    }

    /// Ties go to the larger group, which merges groups of equal pattern.
    bool reassign() {
        std::vector<node_index> next = label_;
        std::vector<double> cost(groups_);
        for (std::size_t m = 0; m < rows_.size(); ++m) {
            for (std::size_t g = 0; g < groups_; ++g)
                cost[g] = size_[g] > 0 ? 8 / size_[g] : HUGE_VAL;
            add_costs(
                rows_, m, [&](std::size_t g, std::size_t h) { return weight(g, h); }, cost);
            if (!symmetric_)
                add_costs(
                    columns_, m, [&](std::size_t g, std::size_t h) { return weight(h, g); }, cost);
            next[m] =
                static_cast<node_index>(std::min_element(cost.begin(), cost.end()) - cost.begin());
        }
        return std::exchange(label_, next) != next;
    }

    /// Whether a node lacks more than half of its row of `lines` in a block of `pattern(h)`.
    template <class Pattern>
    bool is_stranger(const row_matrix& lines, std::size_t m, Pattern&& pattern) {
        seen_.assign(groups_, {});
        lines.for_each_in_row(m, [&](std::size_t l, double /*value*/) {
            if (l != m && label_[l] != no_index)
                ++seen_[label_[l]].entries;
        });
        for (std::size_t h = 0; h < groups_; ++h)
            if (pattern(h) != 0 && 2 * seen_[h].entries < size_[h] - (h == label_[m] ? 1 : 0))
                return true;
        return false;
    }

    /// Every node has had to join a group. One that shares a block feels the others' rounding, so
    /// those that do not belong leave again. Returns whether any did.
    bool evict_strangers() {
        bool any = false;
        for (std::size_t m = 0; m < rows_.size(); ++m)
            if (const std::size_t g = label_[m];
                g != no_index &&
                (is_stranger(rows_, m, [&](std::size_t h) { return weight(g, h); }) ||
                 is_stranger(columns_, m, [&](std::size_t h) { return weight(h, g); }))) {
                label_[m] = no_index;
                --size_[g];
                any = true;
            }
        return any;
    }

    struct line_share {
        double entries = 0;
        double value = 0;    // The winner of the vote,
        double matching = 0; // and its margin.
    };

    const row_matrix& rows_;
    row_matrix columns_;
    bool symmetric_;
    std::size_t groups_ = 0;
    std::vector<node_index> label_;
    std::vector<double> size_;
    std::vector<double> weights_;
    std::vector<line_share> seen_;
};

inline void draft_blocks(planning& job) {
    constexpr double chance = 0.25; // That there are any which the communities have missed.
    if (!job.wants(plan_kind::blocks,
                   job.repays(chance * hope_of_blocks(job.likeness), cost::block_search)))
        return;
    const corrected_plan found = block_model(job.matrix, job.options.effort).make_plan();
    if (job.wants(plan_kind::blocks, blocks_of(found.forms).groups() > 0))
        job.offer(plan_kind::blocks, found.packed());
}

} // namespace cia_odeint::detail

#endif
