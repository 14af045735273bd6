#ifndef CIA_ODEINT_NETWORK_COMPRESS_NETWORK_HPP
#define CIA_ODEINT_NETWORK_COMPRESS_NETWORK_HPP

#include <cia_odeint/network/low_rank_network.hpp>

#include <Eigen/SVD>

#include <cmath>
#include <cstddef>

namespace cia_odeint {

struct compressed_network {
    cia_odeint::network network;
    std::size_t rank;
    double error; ///< |A - U V^T| / |A| in the Frobenius norm.
};

/// The network of least rank within `tolerance` of a dense matrix, by its singular values, in
/// O(N^3). Unlike every other form it is not exact. It pays for ranks well below N / 8.
template <class Derived>
compressed_network compress_network(const Eigen::MatrixBase<Derived>& matrix, double tolerance) {
    detail::require_non_negative(tolerance, "the tolerance");
    if (matrix.rows() != matrix.cols())
        detail::fail("an adjacency matrix must be square, but this one is ", matrix.rows(), " x ",
                     matrix.cols());
    const detail::deferred<Eigen::MatrixXd, Derived>& values = matrix.template cast<double>();
    detail::require_all_finite(values.reshaped(), "the matrix");
#if defined(CIA_ODEINT_DETAIL_EIGEN_KERNELS_WARN)
    using real = long double; // Slower, and without vector instructions.
#else
    using real = double;
#endif
    using dense = detail::deferred<Eigen::Matrix<real, Eigen::Dynamic, Eigen::Dynamic>, Derived>;
    const dense& whole = values.template cast<real>();
    const real norm = whole.stableNorm();
    if (norm == 0)
        return {low_rank_network(values.leftCols(0), values.leftCols(0)), 0, 0.0};
#if EIGEN_VERSION_AT_LEAST(5, 0, 0) // It deprecates options that are given at run time.
    const Eigen::BDCSVD<dense, Eigen::ComputeThinU | Eigen::ComputeThinV> svd(whole);
#else
    const Eigen::BDCSVD<dense> svd(whole, Eigen::ComputeThinU | Eigen::ComputeThinV);
#endif
    const auto& sigma = svd.singularValues();
    Eigen::Index rank = sigma.size();
    real dropped = 0;
    while (rank > 0 && std::hypot(dropped, sigma(rank - 1)) <= tolerance * norm)
        dropped = std::hypot(dropped, sigma(--rank));
    const dense receiving = svd.matrixU().leftCols(rank) * sigma.head(rank).asDiagonal();
    const dense sending = svd.matrixV().leftCols(rank);
    return {
        low_rank_network(receiving.template cast<double>(), sending.template cast<double>()),
        static_cast<std::size_t>(rank),
        static_cast<double>(dense(whole - receiving * sending.transpose()).stableNorm() / norm)};
}

} // namespace cia_odeint

#endif
