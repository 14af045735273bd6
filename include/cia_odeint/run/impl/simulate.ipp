#ifndef CIA_ODEINT_RUN_IMPL_SIMULATE_IPP
#define CIA_ODEINT_RUN_IMPL_SIMULATE_IPP

#include <cia_odeint/run/detail/named.hpp>
#include <cia_odeint/run/detail/run_loop.hpp>
#include <cia_odeint/run/simulate.hpp>

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

namespace cia_odeint {

CIA_ODEINT_INLINE std::vector<double> run_result::operator[](const std::string& name) const {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
        detail::fail_name("observable", name, names);
    return column(1 + static_cast<std::size_t>(found - names.begin()));
}

CIA_ODEINT_INLINE run_result simulate(const run_system& system, const run_settings& settings,
                                      const run_hooks& hooks, const snapshot* from) {
    settings.check();
    if (system.components.size() != system.drift.dimension())
        detail::fail("there are ", system.components.size(), " names for ",
                     system.drift.dimension(), " components");
    if (!system.observe)
        detail::fail("the function observe is empty");
    return detail::run_loop(system, settings, hooks, from).run();
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/run/detail/impl/method.ipp>
#endif

#endif
