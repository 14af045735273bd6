#ifndef CIA_ODEINT_NETWORK_OPTIONS_HPP
#define CIA_ODEINT_NETWORK_OPTIONS_HPP

#include <cia_odeint/partition/options.hpp>
#include <cia_odeint/repeated_links.hpp>

#include <cstddef>

namespace cia_odeint {

/// The ways to evaluate A v. All are exact.
enum class plan_kind {
    automatic,   ///< Whichever the cost model expects to be fastest.
    given,       ///< The forms that the network was built from.
    plain,       ///< A sparse product.
    communities, ///< Blocks on the diagonal, and corrections.
    blocks,      ///< Blocks anywhere, and corrections.
    shared_sums, ///< Partial sums that several rows share.
    ring,        ///< A nearest-neighbour ring, and corrections.
    dense        ///< A dense product.
};

inline const char* to_string(plan_kind kind) {
    switch (kind) {
    case plan_kind::automatic:
        return "automatic";
    case plan_kind::given:
        return "given";
    case plan_kind::plain:
        return "plain";
    case plan_kind::communities:
        return "communities";
    case plan_kind::blocks:
        return "blocks";
    case plan_kind::shared_sums:
        return "shared-sums";
    case plan_kind::ring:
        return "ring";
    case plan_kind::dense:
        break;
    }
    return "dense";
}

struct network_options {
    partition_options partition;
    plan_kind plan = plan_kind::automatic;
    /// Scales the search for plans other than communities. At 0 there is none.
    double effort = 1;
    repeated_links repeated = repeated_links::once;
    /// How often you expect to evaluate systems on the network. The planner skips each search that
    /// so many would not repay. From a million on it skips none.
    double expected_evaluations = 3e4;
    /// Whether `communities()` searches when it is first called. If not, it has those that the
    /// planner found, which may be none.
    bool seeks_communities = true;
};

} // namespace cia_odeint

#endif
