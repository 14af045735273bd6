#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_SHARED_SUMS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_SHARED_SUMS_HPP

#include <cia_odeint/network/detail/form/shared_sum_form.hpp>
#include <cia_odeint/network/detail/planner/planning.hpp>
#include <cia_odeint/network/detail/planner/row_sets.hpp>
#include <cia_odeint/network/detail/planner/set_sharing.hpp>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

// Finds sums that several rows have in common. If u rows all add the same t senders with one weight
// each, they read u t values. Adding those senders once, into a further row of the table, leaves
// t + u. The sum is kept if u t > t + u + overhead, and sums may be members of other sums. This
// only regroups additions, except that a row may borrow itself: see `borrowing`.
//
// `row_sets` cuts the rows into sets of equal weight, `set_sharing` finds the common subsets, and
// `shared_sums` puts them into stages, each of which reads only earlier ones.
namespace cia_odeint::detail {

/// A plan's corrections, with the sums that their rows have in common.
class shared_sums {
public:
    shared_sums(plan forms, const row_matrix& corrections, borrowing rule, sharing_depth depth)
        : forms_(std::move(forms)), rows_(corrections, rule),
          sharing_(forms_.size, std::move(rows_.sets), depth) {}

    /// The plan with the sums that save more terms than `overhead`; the rest are written out.
    plan make_plan(double overhead) const {
        const layout sums = lay_out(overhead);
        staged_sums result;
        for (const std::vector<node_index>& stage : sums.stages) {
            row_matrix rows;
            for (const node_index sum : stage) {
                expand(sharing_.definition(sum), sums, rows.column);
                rows.end_row();
            }
            result.stages.emplace_back(rows, sums.columns);
        }
        row_matrix rows;
        for (std::size_t m = 0, s = 0; m < forms_.size; ++m, rows.end_row()) {
            double borrowed = 0;
            for (; s < rows_.owners.size() && rows_.owners[s].row == m; ++s) {
                const row_sets::owner owner = rows_.owners[s];
                const std::size_t first = rows.entries();
                expand(sharing_.rewritten(s), sums, rows.column);
                if (owner.has_borrowed) {
                    const auto own =
                        std::find(rows.column.begin() + to_signed(first), rows.column.end(), m);
                    if (own == rows.column.end())
                        borrowed = owner.weight;
                    else
                        rows.column.erase(own);
                }
                if (rows.weighted() || owner.weight != 1) {
                    rows.values.resize(first, 1.0);
                    rows.values.resize(rows.entries(), owner.weight);
                }
            }
            if (borrowed != 0)
                rows.append(m, -borrowed);
            rows_.unshared.for_each_in_row(m, [&](std::size_t l, double a) { rows.append(l, a); });
        }
        result.nodes = sparse_matrix(rows, sums.columns);
        return result.stages.empty() ? plan(forms_).add<sparse_form>(std::move(result.nodes))
                                     : plan(forms_).add<shared_sum_form>(std::move(result));
    }

private:
    struct layout {
        std::vector<node_index> column; // Of each symbol; `no_index` if it is written out.
        std::vector<std::vector<node_index>> stages;
        std::size_t columns = 0;
    };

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

    void expand(set_sharing::set members, const layout& sums,
                std::vector<node_index>& columns) const {
        for (const node_index symbol : members) {
            if (sums.column[symbol] != no_index)
                columns.push_back(sums.column[symbol]);
            else
                expand(sharing_.definition(symbol), sums, columns);
        }
    }

    plan forms_;
    row_sets rows_; // Its sets have gone to `sharing_`.
    set_sharing sharing_;
};

/// Seeks shared sums among `rest`, which is A less `forms`. With an unlimited budget it also offers
/// the leanest plan, whose sums need not repay their overhead.
inline void search_shared_sums(planning& job, const plan& forms, const row_matrix& rest,
                               const row_likeness& likeness) {
    constexpr double least_likeness = 0.1;
    constexpr std::size_t hopeless_lead = 10; // Of another plan, in terms.
    constexpr double gain_of_looking_closely = 0.15;
    const double saving =
        hope_of_sharing(likeness) * to_double(std::min(rest.entries(), job.leanest()));
    if (!job.wants(plan_kind::shared_sums,
                   rest.entries() < hopeless_lead * job.leanest() &&
                       likeness.share() > least_likeness &&
                       job.budget.repays(saving, cost::quick_sharing, rest)))
        return;
    const double reads = 400 * job.options.effort;
    const bool looks_closely = job.budget.repays(gain_of_looking_closely * saving,
                                                 cost::close_sharing - cost::quick_sharing, rest);
    const sharing_depth depth =
        looks_closely ? sharing_depth{48, 4, 0.94, reads} : sharing_depth{12, 8, 0.5, reads};
    const bool has_blocks = !forms.forms().empty();
    job.offer(plan_kind::shared_sums,
              shared_sums(forms, rest, has_blocks ? borrowing::none : borrowing::twins, depth)
                  .make_plan(cost::run));
    if (job.budget.is_unlimited())
        job.offer(plan_kind::shared_sums,
                  shared_sums(forms, rest, has_blocks ? borrowing::none : borrowing::all,
                              {48, 2, 0.94, reads})
                      .make_plan(0));
}

/// Seeks shared sums among the links, and then among the corrections of the large communities.
inline void draft_shared_sums(planning& job) {
    if (!job.wants(plan_kind::shared_sums, job.worth_a_search()))
        return;
    search_shared_sums(job, plan(job.matrix.size()), job.matrix, job.likeness);
    if (blocks_of(job.paying_blocks()).groups() == 0 ||
        !job.wants(plan_kind::shared_sums, job.repays(0.2, cost::quick_sharing)))
        return;
    const row_matrix corrections = subtract(job.matrix, job.paying_blocks()).corrections;
    const bool may_win = job.budget.is_unlimited() || corrections.entries() < job.leanest();
    if (may_win && 4 * corrections.entries() < 3 * job.matrix.entries())
        search_shared_sums(job, job.paying_blocks(), corrections, likeness_of(corrections));
}

} // namespace cia_odeint::detail

#endif
