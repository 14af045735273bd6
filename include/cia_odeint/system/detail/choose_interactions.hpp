#ifndef CIA_ODEINT_SYSTEM_DETAIL_CHOOSE_INTERACTIONS_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_CHOOSE_INTERACTIONS_HPP

#include <cia_odeint/network/detail/network_data.hpp>
#include <cia_odeint/system/detail/feature_interaction.hpp>
#include <cia_odeint/system/detail/pair_interaction.hpp>
#include <cia_odeint/system/summation.hpp>

#include <algorithm>
#include <memory>
#include <vector>

namespace cia_odeint::detail {

/// Up to this many links are listed once and for all; more, in each evaluation.
inline constexpr double most_listed_links = 1e7;

/// Blocks off the diagonal serve a coupling without features if they leave this many times fewer
/// corrections than the communities do.
inline constexpr std::size_t least_block_gain = 2;

/// A coupling that is not pairwise has no g to call, so its features go link by link instead.
template <class Real>
std::shared_ptr<const interaction<Real>>
direct_sum_of(const network_data& data, const coupling_part<Real>& part, const row_weights& weights,
              const std::vector<bool>& wanted) {
    if (part.pairs)
        return std::make_shared<direct_interaction<Real>>(data.description, part, weights, wanted);
    return std::make_shared<feature_interaction<Real>>(listed_plan(data.description, wanted), part,
                                                       weights);
}

/// For a coupling without features.
template <class Real>
std::shared_ptr<const interaction<Real>> pair_sum_of(std::shared_ptr<const plan> matrix,
                                                     const coupling_part<Real>& part,
                                                     const row_weights& weights, summation method) {
    if (part.blocks && is_corrected_blocks(*matrix)) {
        if (method == summation::automatic)
            matrix = keep_paying_blocks(matrix, [&](double receivers, double senders) {
                return part.blocks->block_cost(receivers, senders) / part.pairs->link_cost();
            });
        return std::make_shared<block_interaction<Real>>(matrix, part, weights);
    }
    if (estimate_entries(*matrix) < most_listed_links)
        return std::make_shared<block_interaction<Real>>(listed_plan(matrix), part, weights);
    return std::make_shared<direct_interaction<Real>>(matrix, part, weights, std::vector<bool>{});
}

/// A coupling's own way with blocks is linear in A, so it takes a sum of networks one by one.
template <class Real>
interaction_list<Real> pair_sums_of(const network_data& data, const coupling_part<Real>& part,
                                    const row_weights& weights, summation method) {
    const std::shared_ptr<const plan>& found = data.plans.best(2);
    const bool is_leaner =
        is_corrected_blocks(*found) &&
        least_block_gain * entries_of(*found).entries() < entries_of(*data.description).entries();
    const std::shared_ptr<const plan>& matrix = is_leaner ? found : data.description;
    interaction_list<Real> sums;
    for (const auto& summand : part.blocks ? summands_of(matrix) : std::vector{matrix})
        sums.push_back(pair_sum_of(summand, part, weights, method));
    return sums;
}

/// Every process must choose alike, so this choice ignores the costs.
template <class Real>
std::shared_ptr<const interaction<Real>> agreed_sum_of(const std::shared_ptr<const plan>& matrix,
                                                       const coupling_part<Real>& part,
                                                       const row_weights& weights) {
    if (part.features) {
        typename feature_interaction<Real>::fallback by_tree;
        if (part.blocks && !part.blocks->needs_all_members() && is_corrected_blocks(*matrix))
            by_tree = [=] {
                return interaction_list<Real>{
                    std::make_shared<block_interaction<Real>>(matrix, part, weights)};
            };
        return std::make_shared<feature_interaction<Real>>(matrix, part, weights, nullptr, by_tree);
    }
    if (!is_corrected_blocks(*matrix))
        fail("a coupling without features is not available on a distributed ring or network of low "
             "rank");
    if (blocks_of(*matrix).weights.entries() > 0 &&
        (!part.blocks || part.blocks->needs_all_members()))
        fail("this coupling needs all states of a block in one place, so it is not available on a "
             "distributed network with blocks");
    return std::make_shared<block_interaction<Real>>(matrix, part, weights);
}

/// Whether a local sum would have to list some of the plan's links.
inline bool hides_links(const std::shared_ptr<const plan>& matrix) {
    const auto summands = summands_of(matrix);
    return !std::all_of(summands.begin(), summands.end(), [](const auto& summand) {
        return summand->all_forms(
            [](const form& one) { return one.route() != link_route::listed; });
    });
}

template <class Real>
interaction_list<Real> choose_interactions(const std::shared_ptr<const network_data>& data,
                                           const coupling_part<Real>& part,
                                           const row_weights& weights, summation method) {
    if (method == summation::direct)
        return {direct_sum_of(*data, part, weights, {})};
    if (!data->description->scope->is_whole())
        return {agreed_sum_of(data->description, part, weights)};
    const auto without_features = [=] { return pair_sums_of(*data, part, weights, method); };
    if (part.features) {
        const std::shared_ptr<const plan>& best = data->plans.best(part.features->rank());
        const double by_links =
            method == summation::expansion || !part.pairs
                ? HUGE_VAL
                : estimate_entries(*data->description) * part.pairs->link_cost();
        if (feature_interaction<Real>::cost(*best, *part.features) <= by_links)
            return {std::make_shared<feature_interaction<Real>>(
                best, part, weights, hides_links(best) ? data->description : best, without_features,
                by_links)};
    }
    return without_features();
}

} // namespace cia_odeint::detail

#endif
