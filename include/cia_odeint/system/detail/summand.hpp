#ifndef CIA_ODEINT_SYSTEM_DETAIL_SUMMAND_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_SUMMAND_HPP

#include <cia_odeint/coupling/detail/coupling_part.hpp>
#include <cia_odeint/coupling/detail/witness.hpp>
#include <cia_odeint/network/detail/network_data.hpp>
#include <cia_odeint/system/coupling_strength.hpp>
#include <cia_odeint/system/detail/interaction.hpp>
#include <cia_odeint/system/detail/row_weights.hpp>
#include <cia_odeint/system/detail/summand_list.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// The nodes that a system is for.
struct system_place {
    std::size_t nodes;
    std::shared_ptr<const void> source; ///< Identifies the network.
    std::shared_ptr<const distribution> scope;
};

inline system_place place_of(const std::shared_ptr<const network_data>& data) {
    return {data->description->size, data, data->description->scope};
}

/// A sum as the user stated it, and the shortcuts that stand for it.
template <class Real>
struct stated_sum {
    std::shared_ptr<const network_data> links;
    coupling_part<Real> part;
    row_weights weights;
    interaction_list<Real> shortcuts; ///< Without any delay.
};

/// One sum of a right-hand side.
template <class Real>
struct summand {
    system_place place;
    std::size_t reads;  ///< The least dimension that a node's state needs.
    std::size_t writes; ///< One more than its highest output.
    interaction_list<Real> fast;
    /// The direct sum for the marked nodes, or for all.
    std::function<interaction_list<Real>(const std::vector<bool>&)> direct;
    std::vector<witness> guards = {};
    std::string label = {}; ///< Goes before its description.
    double factor = 1;
    coupling_strength strength = coupling_strength::one();
    std::size_t offset = 0; ///< Added to its outputs.
    std::vector<node_input> past_inputs = {};
    bool is_delayed = false; ///< Whether its interactions need memories.
    std::shared_ptr<const stated_sum<Real>> stated = nullptr; ///< Null if nothing can be checked.
};

template <class Real, class Change>
summand_list<Real> changed(const summand_list<Real>& summands, Change change) {
    summand_list<Real> result;
    for (const auto& part : summands) {
        const auto copy = std::make_shared<summand<Real>>(*part);
        change(*copy);
        result.push_back(copy);
    }
    return result;
}

} // namespace cia_odeint::detail

#endif
