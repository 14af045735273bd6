#ifndef CIA_ODEINT_NETWORK_LOW_RANK_NETWORK_HPP
#define CIA_ODEINT_NETWORK_LOW_RANK_NETWORK_HPP

#include <cia_odeint/detail/matrix_view.hpp>
#include <cia_odeint/network/network.hpp>

#include <Eigen/Core>

#include <vector>

namespace cia_odeint {
namespace detail {

network factored_network(matrix_view receiving, matrix_view sending);

} // namespace detail

/// A = receiving * sending^T, diagonal included, from two N x r factors. An evaluation is O(N r).
inline network low_rank_network(const Eigen::MatrixXd& receiving, const Eigen::MatrixXd& sending) {
    return detail::factored_network(detail::columns_of(receiving), detail::columns_of(sending));
}

/// a_ml = receiving[m] * sending[l].
network rank_one_network(const std::vector<double>& receiving, const std::vector<double>& sending);

/// The mean of all networks with these degrees: a_ml = k_m k_l / sum(k).
network annealed_network(const std::vector<double>& degrees);

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/impl/low_rank_network.ipp>
#endif

#endif
