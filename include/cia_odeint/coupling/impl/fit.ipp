#ifndef CIA_ODEINT_COUPLING_IMPL_FIT_IPP
#define CIA_ODEINT_COUPLING_IMPL_FIT_IPP

#include <cia_odeint/coupling/detail/following_fit.hpp>
#include <cia_odeint/coupling/fit.hpp>

#include <memory>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
void add_fit(coupling_part<Real>& part, const sampled_function& g, const std::vector<axis>& domain,
             const accuracy& goal, outside policy, bool floating) {
    const auto fit = std::make_shared<following_fit<Real>>(g, domain, goal, policy, floating);
    part.features = fit;
    part.report = fit->report();
}

} // namespace cia_odeint::detail

#endif
