#ifndef CIA_ODEINT_COUPLING_SERIES_HPP
#define CIA_ODEINT_COUPLING_SERIES_HPP

#include <cia_odeint/coupling/fit.hpp>
#include <cia_odeint/detail/matrix_view.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <memory>
#include <utility>

// General g(x_l, x_m) from a matrix of coefficients: a row for each function of the source, and a
// column for each function of the target. Each is exact.
namespace cia_odeint {
namespace detail {

template <class Real>
std::shared_ptr<const expansion_family<Real>> polynomial_features(matrix_view c, double origin);

template <class Matrix>
void require_coefficients(const Matrix& c, bool odd) {
    if (c.size() == 0 || (odd && (c.rows() % 2 == 0 || c.cols() % 2 == 0)))
        fail("the coefficients are ", c.rows(), " x ", c.cols(), ", but both sizes must be ",
             odd ? "odd, 2 p + 1" : "positive");
    if (!c.allFinite())
        fail("the coefficients must be finite, but are\n", c);
}

/// sum_jk c(j, k) basis(j, x) basis(k, y), for a basis of the angle.
template <class Real, class Matrix, class Basis>
coupling<Real> periodic_series(const Matrix& c, double period, Basis basis) {
    require_coefficients(c, true);
    const auto g = [c, period, basis](double x, double y) {
        const auto functions = [&](double at, Eigen::Index size) {
            const double angle = period == two_pi ? at : std::fmod(at, period) * two_pi / period;
            Eigen::Matrix<typename Matrix::Scalar, Eigen::Dynamic, 1> values(size);
            for (Eigen::Index j = 0; j < size; ++j)
                values(j) = basis(j, size, angle);
            return values;
        };
        return std::real(
            functions(x, c.rows()).cwiseProduct(c.lazyProduct(functions(y, c.cols()))).sum());
    };
    const auto order = static_cast<std::size_t>(std::max(c.rows(), c.cols()) / 2);
    return fitted_coupling<1, Real>(g, {axis::periodic(period)}, fixed_order(order), outside::fail,
                                    false, true);
}

} // namespace detail

/// In the basis 1, cos u, sin u, cos 2u, sin 2u, ... with u = 2 pi x / period.
template <class Real = double>
coupling<Real> fourier_coupling(const Eigen::MatrixXd& c, double period = detail::two_pi) {
    return detail::periodic_series<Real>(c, period, [](Eigen::Index j, Eigen::Index, double u) {
        const Eigen::Index harmonic = (j + 1) / 2;
        const double angle = static_cast<double>(harmonic) * u;
        return j > 0 && j % 2 == 0 ? std::sin(angle) : std::cos(angle);
    });
}

/// The real part of the series in exp(i k u), where k runs from -p to p.
template <class Real = double>
coupling<Real> complex_fourier_coupling(const Eigen::MatrixXcd& c, double period = detail::two_pi) {
    return detail::periodic_series<Real>(
        c, period, [](Eigen::Index j, Eigen::Index size, double u) {
            const Eigen::Index harmonic = j - size / 2;
            return std::polar(1.0, static_cast<double>(harmonic) * u);
        });
}

/// g = sum_jk c(j, k) (x_l - origin)^j (x_m - origin)^k, for all states.
template <class Real = double>
coupling<Real> polynomial_coupling(const Eigen::MatrixXd& c, double origin = 0) {
    detail::require_coefficients(c, false);
    detail::require_finite(origin, "the origin");
    const auto g = [c, origin](long double x, long double y) {
        long double sum = 0;
        for (Eigen::Index j = c.rows(); j-- > 0;) {
            long double row = 0;
            for (Eigen::Index k = c.cols(); k-- > 0;)
                row = row * (y - origin) + c(j, k);
            sum = sum * (x - origin) + row;
        }
        return static_cast<double>(sum);
    };
    auto part = detail::callable_part<1, Real>(g);
    part.features = detail::polynomial_features<Real>(detail::columns_of(c), origin);
    part.report.order = static_cast<std::size_t>(std::max(c.rows(), c.cols()) - 1);
    return detail::to_coupling(std::move(part));
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/series.ipp>
#endif

#endif
