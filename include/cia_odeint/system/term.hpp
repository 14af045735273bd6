#ifndef CIA_ODEINT_SYSTEM_TERM_HPP
#define CIA_ODEINT_SYSTEM_TERM_HPP

#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/network/network.hpp>
#include <cia_odeint/system/detail/choose_interactions.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

/// The weight w_m of a node's sum.
enum class normalisation {
    node_count, ///< 1 / N, as in the paper.
    none,       ///< 1.
    in_strength ///< 1 / sum_l |a_ml|, or 0 for a node with no input.
};

namespace detail {

/// One summand of a right-hand side.
template <class Real>
struct summand {
    std::size_t nodes;
    std::size_t dimension;              ///< The least that a node's state needs.
    std::shared_ptr<const void> source; ///< Identifies the network.
    std::shared_ptr<const remote_links> remote;
    interaction_list<Real> fast;
    /// The direct sum for the marked nodes, or for all.
    std::function<interaction_list<Real>(const std::vector<bool>&)> direct;
};

inline row_weights weights_for(const std::shared_ptr<const network_data>& data, double strength,
                               normalisation rule) {
    require_finite(strength, "the coupling strength K");
    row_weights weights{strength, 1, nullptr};
    if (rule == normalisation::node_count)
        weights.uniform = 1 / to_double(std::max<std::size_t>(1, data->description->total_size()));
    if (rule == normalisation::in_strength)
        weights.divisors = {data, &data->in_strength()};
    return weights;
}

template <class Real>
summand<Real> make_summand(const std::shared_ptr<const network_data>& data,
                           const coupling_part<Real>& part, const row_weights& weights,
                           summation method) {
    const std::size_t highest =
        std::max(*std::max_element(part.inputs.begin(), part.inputs.end()),
                 *std::max_element(part.outputs.begin(), part.outputs.end()));
    return {data->description->size,
            highest + 1,
            data,
            data->description->remote,
            choose_interactions(*data, part, weights, method),
            [data, part, weights](const std::vector<bool>& wanted) {
                return interaction_list<Real>{direct_sum_of(*data, part, weights, wanted)};
            }};
}

} // namespace detail

/// K w_m sum_l a_ml g(x_l, x_m): a coupling on a network. Terms add up, each with a network of its
/// own on the same nodes.
template <class Real = double>
class term {
public:
    friend term operator+(term a, const term& b) {
        a.data_.insert(a.data_.end(), b.data_.begin(), b.data_.end());
        return a;
    }

private:
    friend struct detail::access;

    explicit term(std::vector<detail::summand<Real>> summands) : data_(std::move(summands)) {}

    std::vector<detail::summand<Real>> data_;
};

/// Puts a coupling on a network. This picks among the network's plans, and does not repeat them.
template <class Real>
term<Real> couple(const network& links, const coupling<Real>& g, double strength = 1,
                  normalisation rule = normalisation::node_count,
                  summation method = summation::automatic) {
    const auto& data = detail::access::data(links);
    const detail::row_weights weights = detail::weights_for(data, strength, rule);
    std::vector<detail::summand<Real>> summands;
    for (const detail::coupling_part<Real>& part : detail::access::data(g))
        summands.push_back(detail::make_summand(data, part, weights, method));
    return detail::access::make<term<Real>>(std::move(summands));
}

} // namespace cia_odeint

#endif
