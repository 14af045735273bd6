#ifndef CIA_ODEINT_SYSTEM_DETAIL_CHOOSE_INTERACTIONS_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_CHOOSE_INTERACTIONS_HPP

#include <cia_odeint/network/network.hpp>
#include <cia_odeint/system/detail/feature_interaction.hpp>
#include <cia_odeint/system/detail/pair_interaction.hpp>
#include <cia_odeint/system/summation.hpp>

#include <memory>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
using interaction_list = std::vector<std::shared_ptr<const interaction<Real>>>;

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

/// For a coupling without features. Its sum is linear in A, so addends are taken one by one.
template <class Real>
void add_pair_interactions(std::shared_ptr<const plan> matrix, const coupling_part<Real>& part,
                           const row_weights& weights, summation method,
                           interaction_list<Real>& result) {
    if (!matrix->addends.empty() && part.blocks) {
        for (const auto& addend : matrix->addends)
            add_pair_interactions(addend, part, weights, method, result);
        auto own = std::make_shared<plan>(*matrix);
        own->addends.clear();
        matrix = std::move(own);
    }
    if (part.blocks && has_only_blocks(*matrix)) {
        if (method == summation::automatic)
            matrix = keep_paying_blocks(matrix, [&](double receivers, double senders) {
                return part.blocks->block_cost(receivers, senders) / part.pairs->link_cost();
            });
        result.push_back(std::make_shared<block_interaction<Real>>(matrix, part, weights));
    } else if (estimate_entries(*matrix) < 1e7) { // Few enough to list once and for all.
        result.push_back(
            std::make_shared<block_interaction<Real>>(listed_plan(matrix), part, weights));
    } else {
        result.push_back(
            std::make_shared<direct_interaction<Real>>(matrix, part, weights, std::vector<bool>{}));
    }
}

/// Every process must choose alike, so the choice ignores the costs of its own rows.
template <class Real>
std::shared_ptr<const interaction<Real>>
distributed_sum_of(const std::shared_ptr<const plan>& matrix, const coupling_part<Real>& part,
                   const row_weights& weights) {
    if (part.features)
        return std::make_shared<feature_interaction<Real>>(matrix, part, weights);
    if (matrix->rank() > 0 || matrix->remote->ring.size > 0)
        fail("a coupling without features is not available on a distributed ring or network of low "
             "rank");
    if (matrix->blocks.weights.entries() > 0 && !(part.blocks && part.blocks->spans_ranks()))
        fail("this coupling needs all states of a block in one place, so it is not available on a "
             "distributed network with blocks");
    return std::make_shared<block_interaction<Real>>(matrix, part, weights);
}

template <class Real>
interaction_list<Real> choose_interactions(const network_data& data,
                                           const coupling_part<Real>& part,
                                           const row_weights& weights, summation method) {
    if (method == summation::direct)
        return {direct_sum_of(data, part, weights, {})};
    if (data.description->remote)
        return {distributed_sum_of(data.description, part, weights)};
    if (part.features) {
        const std::shared_ptr<const plan>& best = data.plans.best(part.features->rank());
        if (method == summation::expansion || !part.pairs ||
            feature_interaction<Real>::cost(*best, *part.features) <=
                estimate_entries(*data.description) * part.pairs->link_cost())
            return {std::make_shared<feature_interaction<Real>>(
                best, part, weights,
                has_shared_sums(*best) || best->dense.columns() > 0 ? data.description : best)};
    }
    // The planner may have found blocks off the diagonal, which the description lacks.
    const std::shared_ptr<const plan>& found = data.plans.best(2);
    const bool leaner =
        has_only_blocks(*found) && 2 * found->sparse.entries() < data.description->sparse.entries();
    interaction_list<Real> result;
    add_pair_interactions(leaner ? found : data.description, part, weights, method, result);
    return result;
}

} // namespace cia_odeint::detail

#endif
