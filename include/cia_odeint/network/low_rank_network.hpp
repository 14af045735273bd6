#ifndef CIA_ODEINT_NETWORK_LOW_RANK_NETWORK_HPP
#define CIA_ODEINT_NETWORK_LOW_RANK_NETWORK_HPP

#include <cia_odeint/network/network.hpp>

#include <Eigen/Core>

#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint {
namespace detail {

inline dense_matrix to_factor(const Eigen::MatrixXd& values, const char* name) {
    dense_matrix factor(static_cast<std::size_t>(values.rows()),
                        static_cast<std::size_t>(values.cols()));
    for (Eigen::Index k = 0; k < values.cols(); ++k)
        for (Eigen::Index m = 0; m < values.rows(); ++m) {
            if (!std::isfinite(values(m, k)))
                fail("the ", name, " factor is ", values(m, k), " at (", m, ", ", k, ")");
            factor(static_cast<std::size_t>(m), static_cast<std::size_t>(k)) = values(m, k);
        }
    return factor;
}

inline void require_same_shape(const Eigen::MatrixXd& receiving, const Eigen::MatrixXd& sending) {
    if (receiving.rows() != sending.rows() || receiving.cols() != sending.cols())
        fail("the factors must have one shape, but are ", receiving.rows(), " x ", receiving.cols(),
             " and ", sending.rows(), " x ", sending.cols());
}

inline Eigen::MatrixXd to_column(const std::vector<double>& values) {
    return Eigen::Map<const Eigen::MatrixXd>(values.data(), to_signed(values.size()), 1);
}

} // namespace detail

/// A = receiving * sending^T, diagonal included, from two N x r factors. An evaluation is O(N r).
inline network low_rank_network(const Eigen::MatrixXd& receiving, const Eigen::MatrixXd& sending) {
    detail::require_same_shape(receiving, sending);
    const auto nodes = static_cast<std::size_t>(receiving.rows());
    detail::plan forms = detail::plan::empty(nodes);
    forms.left = detail::to_factor(receiving, "receiving");
    forms.right = detail::to_factor(sending, "sending");
    return detail::given_network(node_partition::from_sizes({}, nodes), std::move(forms),
                                 "a product of low rank");
}

/// a_ml = receiving[m] * sending[l].
inline network rank_one_network(const std::vector<double>& receiving,
                                const std::vector<double>& sending) {
    return low_rank_network(detail::to_column(receiving), detail::to_column(sending));
}

/// The mean of all networks with these degrees: a_ml = k_m k_l / sum(k).
inline network annealed_network(const std::vector<double>& degrees) {
    for (const double degree : degrees)
        detail::require_non_negative(degree, "a degree");
    const double total = std::accumulate(degrees.begin(), degrees.end(), 0.0);
    const Eigen::MatrixXd column = detail::to_column(degrees);
    return low_rank_network(column, total > 0 ? Eigen::MatrixXd(column / total) : column);
}

} // namespace cia_odeint

#endif
