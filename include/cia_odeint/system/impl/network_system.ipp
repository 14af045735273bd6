#ifndef CIA_ODEINT_SYSTEM_IMPL_NETWORK_SYSTEM_IPP
#define CIA_ODEINT_SYSTEM_IMPL_NETWORK_SYSTEM_IPP

#include <cia_odeint/system/detail/system_data.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

template <class Real>
network_system<Real> assemble(system_place place, dynamics_data<Real> own,
                              summand_list<Real> inputs, summand_list<Real> added) {
    return access::make<network_system<Real>>(std::make_shared<system_data<Real>>(
        std::move(place), std::move(own), std::move(inputs), std::move(added)));
}

template <class Real>
network_system<Real> system_of(const network* links, const dynamics<Real>& f,
                               const std::vector<term<Real>>& terms) {
    const dynamics_data<Real>& own = access::data(f);
    summand_list<Real> all;
    std::size_t values = 0;
    for (const term<Real>& one : terms) {
        const std::size_t offset = own.sums > 0 ? values : 0;
        for (auto& part :
             changed(access::data(one), [&](summand<Real>& moved) { moved.offset = offset; })) {
            values = std::max(values, offset + part->writes);
            all.push_back(std::move(part));
        }
    }
    if (own.sums > 0 && values != own.sums)
        fail("the dynamics take ", own.sums, " sums, but the terms have ", values,
             " values. A term has as many as its highest output says, so choose its input by "
             "reading(), not on()");
    const system_place place = links != nullptr ? place_of(access::data(*links)) : all.at(0)->place;
    return own.sums > 0 ? assemble<Real>(place, own, all, {}) : assemble<Real>(place, own, {}, all);
}

template <class Real>
const std::shared_ptr<const state_layout>& shared_layout(const network_system<Real>& system) {
    return access::data(system)->layout;
}

template <class Real>
void evaluate(const network_system<Real>& system, wanted_result what,
              const state_view<const Real>& x, const state_view<const Real>& direction,
              const state_view<Real>& out, double t) {
    access::data(system)->evaluate(what, x, direction, out,
                                   static_cast<double>(static_cast<Real>(t)));
}

template <class Real>
network_system<Real> direct_system(const network_system<Real>& system,
                                   const std::vector<bool>& wanted) {
    const system_data<Real>& data = *access::data(system);
    const auto directly = [&](summand<Real>& part) {
        part.fast = part.direct(wanted);
        part.label.clear();
        part.stated = nullptr;
    };
    return assemble(data.place, data.dynamics, changed(data.inputs, directly),
                    changed(data.added, directly));
}

} // namespace detail

template <class Real>
std::string network_system<Real>::describe() const {
    std::string text;
    data_->for_each_summand([&](const detail::summand<Real>& part) {
        for (const auto& sum : part.fast)
            text += (text.empty() ? "" : "\n") + part.label + sum->describe();
    });
    return text;
}

template <class Real>
bool network_system<Real>::has_delays() const {
    return data_->has_delays();
}

template <class Real>
network_system<Real> network_system<Real>::with(const term<Real>& more) const {
    detail::summand_list<Real> all = data_->added;
    const auto& added = detail::access::data(more);
    all.insert(all.end(), added.begin(), added.end());
    return detail::assemble(data_->place, data_->dynamics, data_->inputs, std::move(all));
}

} // namespace cia_odeint

#endif
