#ifndef CIA_ODEINT_STATE_EIGEN_HPP
#define CIA_ODEINT_STATE_EIGEN_HPP

#include <cia_odeint/detail/platform.hpp>

#include <Eigen/Core>
#include <boost/numeric/odeint.hpp>

// It needs the rest of odeint first.
#include <boost/numeric/odeint/external/eigen/eigen.hpp>

#include <type_traits>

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

/// The same for an array.
template <class Real, int Rows, int Columns, int Options, int MaxRows, int MaxColumns>
struct copy_impl<Eigen::Array<Real, Rows, Columns, Options, MaxRows, MaxColumns>,
                 Eigen::Array<Real, Rows, Columns, Options, MaxRows, MaxColumns>> {
    template <class Array>
    static void copy(const Array& from, Array& to) {
        to = from;
    }
};

/// Odeint has no norm for an array, and so could not control its steps.
template <class Array>
struct vector_space_norm_inf<Array,
                             std::enable_if_t<std::is_base_of_v<Eigen::ArrayBase<Array>, Array>>> {
    using result_type = typename Array::RealScalar;
    result_type operator()(const Array& values) const {
        return values.matrix().template lpNorm<Eigen::Infinity>();
    }
};

} // namespace boost::numeric::odeint

#endif
