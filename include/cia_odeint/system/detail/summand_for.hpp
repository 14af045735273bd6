#ifndef CIA_ODEINT_SYSTEM_DETAIL_SUMMAND_FOR_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_SUMMAND_FOR_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/system/detail/row_weights.hpp>
#include <cia_odeint/system/detail/summand.hpp>
#include <cia_odeint/system/term.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>

namespace cia_odeint::detail {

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

/// Null unless the shortcuts owe each row its sum, and this process can list the rows.
template <class Real>
std::shared_ptr<const stated_sum<Real>> to_be_checked(stated_sum<Real> sum) {
    const bool is_owed = sum.part.pairs && !sum.part.has_named_fit &&
                         sum.links->description->scope->is_whole() &&
                         !sum.links->description->mixes_rows() &&
                         std::any_of(sum.shortcuts.begin(), sum.shortcuts.end(),
                                     [](const auto& one) { return one->is_shortcut(); });
    return is_owed ? std::make_shared<stated_sum<Real>>(std::move(sum)) : nullptr;
}

/// All of a coupling's summand but its interactions.
template <class Real>
summand<Real> summand_for(const std::shared_ptr<const network_data>& data,
                          const coupling_part<Real>& part) {
    summand<Real> made{place_of(data),
                       0,
                       *std::max_element(part.outputs.begin(), part.outputs.end()) + 1,
                       {},
                       {},
                       part.guards,
                       part.method.empty() ? "" : part.method + ": ",
                       part.scale};
    data->description->scope->together([&] {
        for (const node_input& input : part.inputs)
            if (input.values() != nullptr)
                require_node_values(*input.values(), made.place.nodes, "a coupling's parameter");
            else if (!input.is_time())
                made.reads = std::max(made.reads, input.component() + 1);
    });
    for (const node_input& input : part.inputs)
        if (input.is_past())
            made.past_inputs.push_back(input);
    return made;
}

} // namespace cia_odeint::detail

#endif
