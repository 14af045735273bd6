#ifndef CIA_ODEINT_SYSTEM_IMPL_TERM_IPP
#define CIA_ODEINT_SYSTEM_IMPL_TERM_IPP

#include <cia_odeint/system/detail/choose_interactions.hpp>
#include <cia_odeint/system/detail/summand.hpp>
#include <cia_odeint/system/term.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

inline row_weights weights_for(const std::shared_ptr<const network_data>& data, double strength,
                               normalisation rule) {
    require_finite(strength, "the coupling strength K");
    row_weights weights{strength, 1, nullptr};
    if (rule == normalisation::node_count)
        weights.uniform = 1 / to_double(std::max<std::size_t>(
                                  1, data->description->scope->total(data->description->size)));
    if (rule == normalisation::in_strength)
        weights.divisors = {data, &data->in_strength()};
    return weights;
}

template <class Real>
summand<Real> make_summand(const std::shared_ptr<const network_data>& data,
                           const coupling_part<Real>& part, const row_weights& weights,
                           summation method) {
    std::size_t reads = 0;
    data->description->scope->together([&] {
        for (const node_input& input : part.inputs)
            if (input.is_state())
                reads = std::max(reads, input.component() + 1);
            else if (!input.is_time())
                require_node_values(*input.values(), data->description->size,
                                    "a coupling's parameter");
    });
    return {place_of(data),
            reads,
            *std::max_element(part.outputs.begin(), part.outputs.end()) + 1,
            choose_interactions(*data, part, weights, method),
            [data, part, weights](const std::vector<bool>& wanted) {
                return interaction_list<Real>{direct_sum_of(*data, part, weights, wanted)};
            },
            part.guards,
            part.method.empty() ? "" : part.method + ": ",
            part.scale};
}

} // namespace detail

template <class Real>
term<Real> couple(const network& links, const coupling<Real>& g, double strength,
                  normalisation rule, summation method) {
    const auto& data = detail::access::data(links);
    const detail::row_weights weights = detail::weights_for(data, strength, rule);
    detail::summand_list<Real> summands;
    for (const detail::coupling_part<Real>& part : detail::access::data(g))
        summands.push_back(std::make_shared<detail::summand<Real>>(
            detail::make_summand(data, part, weights, method)));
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
