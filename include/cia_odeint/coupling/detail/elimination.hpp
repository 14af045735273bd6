#ifndef CIA_ODEINT_COUPLING_DETAIL_ELIMINATION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_ELIMINATION_HPP

#include <cia_odeint/coupling/detail/cross_approximation.hpp>
#include <cia_odeint/detail/magnitude.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <cstddef>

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

/// a b^T
template <class Matrix>
Matrix times_transposed(const Matrix& a, const non_deduced<Matrix>& b) {
    Matrix product = Matrix::Zero(a.rows(), b.rows());
    const Eigen::Index rows = a.rows();
    for (Eigen::Index j = 0; j < b.rows(); ++j)
        for (Eigen::Index k = 0; k < a.cols(); ++k)
            add_scaled(product.data() + j * rows, b(j, k), a.data() + k * rows,
                       static_cast<std::size_t>(rows));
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
                add_scaled(&both(0, j), -both(k, j), &both(0, k),
                           static_cast<std::size_t>(2 * size));
    }
    return both.bottomRows(size);
}

} // namespace cia_odeint::detail

#endif
