#ifndef CIA_ODEINT_COUPLING_DETAIL_ELIMINATION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_ELIMINATION_HPP

#include <cia_odeint/detail/magnitude.hpp>
#include <cia_odeint/detail/simd.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <utility>

// The linear algebra of a fit, column by column. Eigen's own products and reductions take long to
// compile, round by the number of threads, and meet the compiler's fault in platform.hpp.
namespace cia_odeint::detail {

template <class Expression>
double largest_entry(const Expression& expression) {
    const Eigen::Ref<const deferred<Eigen::MatrixXd, Expression>> values(expression);
    double largest = 0;
    for (Eigen::Index j = 0; j < values.cols(); ++j)
        largest = std::max(largest, largest_magnitude(values.col(j).data(),
                                                      static_cast<std::size_t>(values.rows())));
    return largest;
}

/// to += factor * from. On the compiler's own vectors, so that a fit is quick without optimisation.
inline void add_scaled(double* to, double factor, const double* from, Eigen::Index count) {
    constexpr Eigen::Index lanes = batch<double>::size;
    using vector = plain_vector<double, lanes>::type;
    for (; count >= lanes; count -= lanes, to += lanes, from += lanes) {
        vector sum;
        vector term;
        std::memcpy(&sum, to, sizeof sum);
        std::memcpy(&term, from, sizeof term);
        sum += factor * term;
        std::memcpy(to, &sum, sizeof sum);
    }
    for (Eigen::Index i = 0; i < count; ++i)
        to[i] += factor * from[i];
}

/// a b^T
template <class Matrix>
Matrix times_transposed(const Matrix& a, const non_deduced<Matrix>& b) {
    Matrix product = Matrix::Zero(a.rows(), b.rows());
    const Eigen::Index rows = a.rows();
    for (Eigen::Index j = 0; j < b.rows(); ++j)
        for (Eigen::Index k = 0; k < a.cols(); ++k)
            add_scaled(product.data() + j * rows, b(j, k), a.data() + k * rows, rows);
    return product;
}

/// By Gauss and Jordan's method, with pivots sought along each row.
template <class Matrix>
Matrix inverse_of(const Matrix& square) {
    const Eigen::Index size = square.rows();
    Matrix both(2 * size, size);
    both.topRows(size) = square;
    both.bottomRows(size).setIdentity();
    for (Eigen::Index k = 0; k < size; ++k) {
        Eigen::Index pivot = k;
        for (Eigen::Index j = k; j < size; ++j)
            pivot = std::abs(both(k, j)) > std::abs(both(k, pivot)) ? j : pivot;
        both.col(k).swap(both.col(pivot));
        both.col(k) /= double{both(k, k)};
        for (Eigen::Index j = 0; j < size; ++j)
            if (j != k)
                add_scaled(&both(0, j), -both(k, j), &both(0, k), 2 * size);
    }
    return both.bottomRows(size);
}

/// Factors with rest = first second^T, by Gaussian elimination with complete pivoting that stops
/// when the rest is negligible. That reveals the rank in the maximum norm. It may be 0.
template <class Matrix>
std::pair<Matrix, Matrix> cross_factors(Matrix rest, double negligible) {
    Matrix left(rest.rows(), rest.rows());
    Matrix right(rest.cols(), rest.rows());
    Eigen::Index rank = 0;
    for (; rank < rest.rows(); ++rank) {
        double pivot = 0;
        Eigen::Index y = 0;
        for (Eigen::Index j = 0; j < rest.cols(); ++j) {
            if (rank > 0)
                add_scaled(&rest(0, j), -right(j, rank - 1), &left(0, rank - 1), rest.rows());
            if (const double here =
                    largest_magnitude(&rest(0, j), static_cast<std::size_t>(rest.rows()));
                here > pivot) {
                pivot = here;
                y = j;
            }
        }
        if (pivot <= negligible || !std::isfinite(pivot))
            break;
        Eigen::Index x = 0;
        while (std::abs(rest(x, y)) != pivot)
            ++x;
        left.col(rank) = rest.col(y) / rest(x, y);
        right.col(rank) = rest.row(x).transpose();
    }
    return {left.leftCols(rank), right.leftCols(rank)};
}

} // namespace cia_odeint::detail

#endif
