#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_COMMUNITIES_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_DRAFT_COMMUNITIES_HPP

#include <cia_odeint/network/detail/planner/planning.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// Offers a plan with a block for each community, and one with blocks for only those that pay.
inline void draft_communities(planning& job) {
    if (!job.wants(plan_kind::communities, job.communities != nullptr))
        return;
    job.offer(plan_kind::communities, job.description);
    const std::size_t large = blocks_of(job.paying_blocks()).groups();
    if (large > 0 && large < job.communities->community_count())
        job.offer(plan_kind::communities, subtract(job.matrix, job.paying_blocks()).packed());
}

} // namespace cia_odeint::detail

#endif
