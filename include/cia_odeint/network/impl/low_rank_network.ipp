#ifndef CIA_ODEINT_NETWORK_IMPL_LOW_RANK_NETWORK_IPP
#define CIA_ODEINT_NETWORK_IMPL_LOW_RANK_NETWORK_IPP

#include <cia_odeint/network/detail/form/low_rank_form.hpp>
#include <cia_odeint/network/detail/given_network.hpp>
#include <cia_odeint/network/detail/overlapping_strengths.hpp>
#include <cia_odeint/network/low_rank_network.hpp>

#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint {

CIA_ODEINT_INLINE network detail::factored_network(matrix_view receiving, matrix_view sending) {
    factor_pair factors = to_factors(receiving, sending);
    plan forms(receiving.rows);
    if (factors.rank() > 0)
        forms.add<low_rank_form>(forms.size, std::move(factors));
    return given_network(node_partition::from_sizes({}, receiving.rows), std::move(forms),
                         "a product of low rank", overlapping_in_strengths);
}

CIA_ODEINT_INLINE network rank_one_network(const std::vector<double>& receiving,
                                           const std::vector<double>& sending) {
    return detail::factored_network({receiving.data(), receiving.size(), 1},
                                    {sending.data(), sending.size(), 1});
}

CIA_ODEINT_INLINE network annealed_network(const std::vector<double>& degrees) {
    for (const double degree : degrees)
        detail::require_non_negative(degree, "a degree");
    const double total = std::accumulate(degrees.begin(), degrees.end(), 0.0);
    std::vector<double> shares = degrees;
    for (double& share : shares)
        share /= total > 0 ? total : 1;
    return rank_one_network(degrees, shares);
}

} // namespace cia_odeint

#endif
