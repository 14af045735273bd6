#ifndef CIA_ODEINT_PARTITION_OPTIONS_HPP
#define CIA_ODEINT_PARTITION_OPTIONS_HPP

#include <cstdint>

namespace cia_odeint {

enum class partition_objective {
    corrections, ///< Fewest off-diagonal non-zeros of S = A - D, plus the prices.
    modularity,  ///< Newman and Girvan's, with a resolution.
    rber_potts   ///< Reichardt and Bornholdt's Potts model against an Erdos-Renyi graph.
};

struct partition_options {
    partition_objective objective = partition_objective::corrections;
    /// For `modularity` and `rber_potts`: larger values give smaller communities.
    double resolution = 1;
    /// For `corrections`: what a community of two or more nodes costs, counted in corrections.
    double community_price = 0;
    /// For `corrections`: what each member of such a community costs.
    double member_price = 0;
    /// Scales the length of the search. At 0 it is a single pass of Leiden's algorithm.
    double effort = 1;
    std::uint64_t seed = 0;
    /// For `corrections`: where all nodes are linked, populations that their weights show come
    /// first.
    bool populations = true;
};

} // namespace cia_odeint

#endif
