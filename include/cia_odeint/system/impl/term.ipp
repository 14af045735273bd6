#ifndef CIA_ODEINT_SYSTEM_IMPL_TERM_IPP
#define CIA_ODEINT_SYSTEM_IMPL_TERM_IPP

#include <cia_odeint/system/detail/choose_interactions.hpp>
#include <cia_odeint/system/detail/summand_for.hpp>
#include <cia_odeint/system/term.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

template <class Real>
term<Real> couple(const network& links, const coupling<Real>& g, double strength,
                  normalisation rule, summation method) {
    const auto& data = detail::access::data(links);
    const detail::row_weights weights = detail::weights_for(data, strength, rule);
    detail::summand_list<Real> summands;
    for (const detail::coupling_part<Real>& part : detail::access::data(g)) {
        const auto made = std::make_shared<detail::summand<Real>>(detail::summand_for(data, part));
        made->fast = detail::choose_interactions(data, part, weights, method);
        made->stated = detail::to_be_checked<Real>({data, part, weights, made->fast});
        made->direct = [data, part, weights](const std::vector<bool>& wanted) {
            return detail::interaction_list<Real>{
                detail::direct_sum_of(*data, part, weights, wanted)};
        };
        summands.push_back(made);
    }
    return detail::access::make<term<Real>>(std::move(summands));
}

template <class Real>
term<Real> term<Real>::times(double factor, const coupling_strength& strength) const {
    detail::require_finite(factor, "a term's factor");
    return term(detail::changed(data_, [&](detail::summand<Real>& part) {
        part.place.scope->together([&] {
            if (strength.by_node() != nullptr)
                detail::require_node_values(*strength.by_node(), part.place.nodes, "the strength");
        });
        part.factor *= factor;
        part.strength = part.strength * strength;
    }));
}

} // namespace cia_odeint

#endif
