#ifndef CIA_ODEINT_RUN_IMPL_RUN_SYSTEM_IPP
#define CIA_ODEINT_RUN_IMPL_RUN_SYSTEM_IPP

#include <cia_odeint/run/detail/summary.hpp>
#include <cia_odeint/run/run_system.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint {

CIA_ODEINT_INLINE run_system::run_system(network_system<double> system, std::vector<double> start)
    : drift(std::move(system)), initial(std::move(start)) {
    for (std::size_t c = 1; c <= drift.dimension(); ++c)
        components.push_back(drift.dimension() == 1 ? "x" : "x" + std::to_string(c));
    detail::observe_first_component(*this, detail::layout_of(drift).is_phase[0], nullptr, {});
}

} // namespace cia_odeint

#endif
