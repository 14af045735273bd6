#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_PLANNER_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_PLANNER_HPP

#include <cia_odeint/network/detail/planner/draft/blocks.hpp>
#include <cia_odeint/network/detail/planner/draft/communities.hpp>
#include <cia_odeint/network/detail/planner/draft/dense.hpp>
#include <cia_odeint/network/detail/planner/draft/ring.hpp>
#include <cia_odeint/network/detail/planner/draft/shared_sums.hpp>

#include <array>

// Planning writes the matrix as A = D + S. D is a sum of forms that multiply a table in far fewer
// steps than they have links, and the corrections S = A - D are stored one by one. So every plan is
// the same matrix, and plans differ only in their time and their rounding. With a block for each
// community, this is the split of the paper that doc/architecture.md names.
//
// A plan's cost is the sum of its forms' costs. The unit is the load: the time to fetch one
// sender's features and add them. No search is sure to find the cheapest plan. Each draft is a
// heuristic for one kind of D, and the costly ones run only if `search_budget` expects them to pay.
// `plan_choice` keeps the cheapest offer for tables of 2, 4 and 8 features.
namespace cia_odeint::detail {

/// Offers A itself, as sparse entries. Where the communities are sure to beat it, it is only
/// mentioned in the report, and never built.
inline void draft_plain(planning& job) {
    if (!job.wants(plan_kind::plain))
        return;
    if (job.communities == nullptr)
        job.offer(plan_kind::plain, job.description);
    else if (4 * job.description->cost(2) < to_double(job.matrix.entries()))
        job.mention_plain();
    else
        job.offer(plan_kind::plain, plain_plan(job.matrix));
}

/// Lets each draft offer its plans, and their costs decide.
inline plan_choice choose_plans(planning job) {
    const plan_kind asked = job.options.plan;
    if (asked == plan_kind::given || asked == plan_kind::communities || asked == plan_kind::plain)
        job.offer(asked, job.description);
    else
        for (const auto draft : std::array{draft_plain, draft_communities, draft_ring, draft_blocks,
                                           draft_shared_sums, draft_dense})
            draft(job);
    return job.take_choice();
}

} // namespace cia_odeint::detail

#endif
