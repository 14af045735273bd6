#ifndef CIA_ODEINT_NETWORK_PLAN_REPORT_HPP
#define CIA_ODEINT_NETWORK_PLAN_REPORT_HPP

#include <cia_odeint/network/options.hpp>

#include <cstddef>
#include <string>

namespace cia_odeint {

/// One way to evaluate A v that the planner weighed.
struct plan_report {
    plan_kind kind;
    std::string description;
    std::size_t terms; ///< Values read and added for one vector.
    double cost;       ///< Expected time, in loads from the cache.
    bool chosen;
};

} // namespace cia_odeint

#endif
