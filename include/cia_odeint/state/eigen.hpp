#ifndef CIA_ODEINT_STATE_EIGEN_HPP
#define CIA_ODEINT_STATE_EIGEN_HPP

#include <cia_odeint/detail/platform.hpp>

#include <Eigen/Core>
#include <boost/numeric/odeint.hpp>

// It needs the rest of odeint first.
#include <boost/numeric/odeint/external/eigen/eigen.hpp>

namespace boost::numeric::odeint {

/// Odeint takes a matrix of Eigen 3.4 for a range, and fails to compile its copy.
template <class Real, int Rows, int Columns, int Options, int MaxRows, int MaxColumns>
struct copy_impl<Eigen::Matrix<Real, Rows, Columns, Options, MaxRows, MaxColumns>,
                 Eigen::Matrix<Real, Rows, Columns, Options, MaxRows, MaxColumns>> {
    template <class Matrix>
    static void copy(const Matrix& from, Matrix& to) {
        to = from;
    }
};

} // namespace boost::numeric::odeint

#endif
