#ifndef CIA_ODEINT_SYSTEM_IMPL_NETWORK_SYSTEM_IPP
#define CIA_ODEINT_SYSTEM_IMPL_NETWORK_SYSTEM_IPP

#include <cia_odeint/system/detail/system_data.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint {

template <class Real>
network_system<Real>::network_system(detail::dynamics_data<Real> own,
                                     detail::summand_list<Real> summands)
    : data_(std::make_shared<detail::system_data<Real>>(std::move(own), std::move(summands))) {}

template <class Real>
std::string network_system<Real>::describe() const {
    std::string text;
    for (const auto& part : data_->summands)
        for (const auto& sum : part->fast)
            text += (text.empty() ? "" : "\n") + sum->describe();
    return text;
}

template <class Real>
network_system<Real> network_system<Real>::with(const term<Real>& more) const {
    detail::summand_list<Real> all = data_->summands;
    const auto& added = detail::access::data(more);
    all.insert(all.end(), added.begin(), added.end());
    return {data_->dynamics, std::move(all)};
}

namespace detail {

template <class Real>
const std::shared_ptr<const state_layout>& shared_layout(const network_system<Real>& system) {
    return access::data(system)->layout;
}

template <class Real>
void evaluate(const network_system<Real>& system, wanted_result what,
              const state_view<const Real>& x, const state_view<const Real>& direction,
              const state_view<Real>& out, Real t) {
    access::data(system)->evaluate(what, x, direction, out, t);
}

template <class Real>
network_system<Real> direct_system(const network_system<Real>& system,
                                   const std::vector<bool>& wanted) {
    const system_data<Real>& data = *access::data(system);
    summand_list<Real> summands;
    for (const auto& part : data.summands) {
        auto direct = std::make_shared<summand<Real>>(*part);
        direct->fast = part->direct(wanted);
        summands.push_back(std::move(direct));
    }
    return access::make<network_system<Real>>(data.dynamics, std::move(summands));
}

} // namespace detail

} // namespace cia_odeint

#endif
