#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_SHARED_SUMS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_SHARED_SUMS_HPP

#include <cia_odeint/network/detail/form/shared_sum_form.hpp>
#include <cia_odeint/network/detail/planner/planning.hpp>
#include <cia_odeint/network/detail/planner/set_sharing.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A plan's corrections, with the sums that their rows have in common.
class shared_sums {
public:
    /// The rows of a clique differ only in their missing diagonal. With `complete_diagonal` a row
    /// borrows its own column, and gives it back as a correction.
    shared_sums(plan forms, const row_matrix& corrections, bool complete_diagonal, double effort)
        : forms_(std::move(forms)),
          sharing_(forms_.size, cut_into_sets(corrections, complete_diagonal),
                   effort * (400 * to_double(corrections.entries()) + 1e7)) {}

    /// The plan with the sums that save more terms than `overhead`; the rest are written out.
    plan make_plan(double overhead) const {
        const layout sums = lay_out(overhead);
        staged_sums result;
        for (const std::vector<node_index>& stage : sums.stages) {
            row_matrix rows;
            for (const node_index sum : stage) {
                expand(sharing_.definition(sum), sums,
                       [&](std::size_t column) { rows.append(column, 1); });
                rows.end_row();
            }
            result.stages.emplace_back(rows, sums.columns);
        }
        row_matrix rows;
        row_accumulator row;
        row.resize(sums.columns);
        for (std::size_t m = 0, s = 0; m < forms_.size; ++m) {
            for (; s < owners_.size() && owners_[s].first == m; ++s)
                expand(sharing_.rewritten(s), sums,
                       [&](std::size_t column) { row.add(column, owners_[s].second); });
            unshared_.for_each_in_row(m, [&](std::size_t l, double a) { row.add(l, a); });
            row.drain([&](std::size_t column, double value) { rows.append(column, value); });
            rows.end_row();
        }
        result.nodes = sparse_matrix(rows, sums.columns);
        return result.stages.empty() ? plan(forms_).add<sparse_form>(std::move(result.nodes))
                                     : plan(forms_).add<shared_sum_form>(std::move(result));
    }

private:
    static constexpr std::size_t longest_set = 2048; // Bounds the cost of one visit to a hub.

    struct layout {
        std::vector<node_index> column; // Of each symbol; `no_index` if it is written out.
        std::vector<std::vector<node_index>> stages;
        std::size_t columns = 0;
    };

    /// Only entries of equal weight can share a sum.
    std::vector<set_sharing::set> cut_into_sets(const row_matrix& matrix, bool complete_diagonal) {
        std::vector<set_sharing::set> sets;
        std::vector<std::pair<double, node_index>> row;
        for (std::size_t m = 0; m < matrix.size(); ++m) {
            row.clear();
            bool borrow = complete_diagonal;
            matrix.for_each_in_row(m, [&](node_index l, double a) {
                row.emplace_back(a, l);
                borrow = borrow && l != m;
            });
            std::sort(row.begin(), row.end());
            for (std::size_t i = 0; i < row.size();) {
                const double weight = row[i].first;
                set_sharing::set members;
                for (; i < row.size() && row[i].first == weight && members.size() < longest_set;
                     ++i)
                    members.push_back(row[i].second);
                if (members.size() == 1) {
                    unshared_.append(members[0], weight);
                    continue;
                }
                if (borrow && members.size() >= 4) {
                    members.push_back(to_index(m));
                    unshared_.append(m, -weight);
                    borrow = false;
                }
                sets.push_back(std::move(members));
                owners_.emplace_back(m, weight);
            }
            unshared_.end_row();
        }
        return sets;
    }

    /// Decides on each sum after its members, and puts it in the first stage after theirs.
    layout lay_out(double overhead) const {
        layout result{std::vector<node_index>(sharing_.symbols(), no_index), {}, forms_.size};
        std::vector<std::size_t> length(sharing_.symbols()); // Terms in a use; 0 if undecided.
        std::vector<std::size_t> ready(sharing_.symbols());  // Stages that a use waits for.
        std::vector<node_index> pending;
        for (node_index symbol = to_index(sharing_.symbols()); symbol-- > 0;) {
            if (sharing_.is_sum(symbol)) {
                pending.push_back(symbol);
            } else {
                result.column[symbol] = symbol;
                length[symbol] = 1;
            }
        }
        while (!pending.empty()) {
            const node_index sum = pending.back();
            const std::size_t waiting = pending.size();
            std::size_t terms = 0;
            std::size_t stage = 0;
            for (const node_index member : sharing_.definition(sum)) {
                if (length[member] == 0)
                    pending.push_back(member);
                terms += length[member];
                stage = std::max(stage, ready[member]);
            }
            if (pending.size() > waiting)
                continue;
            pending.pop_back();
            if (length[sum] != 0)
                continue;
            const double uses = to_double(sharing_.uses(sum));
            const bool keep = to_double(terms) * uses > to_double(terms) + uses + overhead;
            length[sum] = keep ? 1 : terms;
            ready[sum] = keep ? stage + 1 : stage;
            if (keep)
                at_least(result.stages, stage + 1)[stage].push_back(sum);
        }
        for (const std::vector<node_index>& stage : result.stages)
            for (const node_index sum : stage)
                result.column[sum] = to_index(result.columns++);
        return result;
    }

    void expand(const set_sharing::set& members, const layout& sums,
                function_ref<void(std::size_t)> emit) const {
        for (const node_index symbol : members) {
            if (sums.column[symbol] != no_index)
                emit(sums.column[symbol]);
            else
                expand(sharing_.definition(symbol), sums, emit);
        }
    }

    plan forms_;
    std::vector<std::pair<std::size_t, double>> owners_; // The row and weight of each set.
    row_matrix unshared_;
    set_sharing sharing_;
};

/// The mean share of a row's entries that recur in its most similar row, on a sample. Sharing has
/// nothing to find where this is small, as in random graphs.
inline double row_similarity(const row_matrix& matrix) {
    if (matrix.entries() == 0)
        return 0;
    const row_matrix columns = transposed(matrix);
    random_stream random(0);
    row_accumulator overlap;
    overlap.resize(matrix.size());
    constexpr std::size_t samples = 64;
    double total = 0;
    for (std::size_t sample = 0; sample < samples; ++sample) {
        const std::size_t entry = random.below(matrix.entries());
        const auto m = static_cast<std::size_t>(
            std::upper_bound(matrix.begin.begin(), matrix.begin.end(), entry) -
            matrix.begin.begin() - 1);
        matrix.for_each_in_row(m, [&](std::size_t l, double value) {
            columns.for_each_in_row(l, [&](std::size_t other, double same) {
                if (other != m && same == value)
                    overlap.add(other, 1);
            });
        });
        double best = 2; // Two entries in common save nothing.
        overlap.drain([&](std::size_t /*other*/, double count) { best = std::max(best, count); });
        total += (best - 2) / to_double(matrix.length(m));
    }
    return total / samples;
}

/// Among the links, and among the corrections of the large communities. Each gives both the leanest
/// plan and the one whose sums repay their overhead.
inline void draft_shared_sums(planning& job) {
    constexpr double least_similarity = 0.1;
    constexpr std::size_t hopeless_lead = 10; // Of another plan, in terms.
    const auto search = [&](const plan& forms, const row_matrix& rest, bool complete_diagonal) {
        if (!job.wants(plan_kind::shared_sums, rest.entries() < hopeless_lead * job.leanest() &&
                                                   row_similarity(rest) > least_similarity))
            return;
        const shared_sums sums(forms, rest, complete_diagonal, job.options.effort);
        job.offer(plan_kind::shared_sums, sums.make_plan(2 * cost::run));
        job.offer(plan_kind::shared_sums, sums.make_plan(0));
    };
    if (!job.wants(plan_kind::shared_sums, job.worth_a_search()))
        return;
    search(plan(job.matrix.size()), job.matrix, true);
    const row_matrix corrections = subtract(job.matrix, job.paying_blocks()).corrections;
    if (4 * corrections.entries() < 3 * job.matrix.entries())
        search(job.paying_blocks(), corrections, false);
}

} // namespace cia_odeint::detail

#endif
