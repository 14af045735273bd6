#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_PLANNER_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_PLANNER_HPP

#include <cia_odeint/network/detail/planner/draft/blocks.hpp>
#include <cia_odeint/network/detail/planner/draft/communities.hpp>
#include <cia_odeint/network/detail/planner/draft/dense.hpp>
#include <cia_odeint/network/detail/planner/draft/ring.hpp>
#include <cia_odeint/network/detail/planner/draft/shared_sums.hpp>

#include <array>

namespace cia_odeint::detail {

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
