#ifndef CIA_ODEINT_COUPLING_IMPL_FOURIER_DIFFERENCE_IPP
#define CIA_ODEINT_COUPLING_IMPL_FOURIER_DIFFERENCE_IPP

#include <cia_odeint/coupling/detail/harmonic_expansion.hpp>
#include <cia_odeint/coupling/fourier_difference.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

template <class Real>
std::shared_ptr<const expansion<Real>> harmonic_features(const fourier_series& series,
                                                         bool vanishes_at_zero) {
    return std::make_shared<harmonic_expansion<Real>>(series, vanishes_at_zero);
}

template <class Real>
std::shared_ptr<const pair_function<Real>> series_size(const fourier_series& series) {
    double size = std::abs(series.constant);
    for (const std::vector<double>* coefficients : {&series.sines, &series.cosines})
        for (const double c : *coefficients)
            size += std::abs(c);
    return std::make_shared<constant_function<Real>>(size);
}

/// Fits a Fourier series to h, and returns it with its error relative to the largest |h|.
/// Coefficient k is the trapezoidal rule for the integral of h(d) exp(-2 pi i k d / period), on
/// 4096 points. It takes harmonics off h until what is left is small, both on that grid and on a
/// shifted one, which exposes aliasing. That costs about 12,000 calls of h, and a pass over the
/// grids for each harmonic. For an analytic h the error falls geometrically with the order.
CIA_ODEINT_INLINE std::pair<fourier_series, double>
fit_series(function_ref<double(double)> h, double period, const accuracy& goal) {
    constexpr std::size_t points = 4096;
    constexpr std::size_t highest = 1024;
    constexpr double shift = 0.381966011250105;
    require_positive(period, "the period");
    if (goal.order() > highest)
        fail("the order of a Fourier fit is at most ", highest, ", but is ", *goal.order());
    std::vector<double> rest(2 * points);
    std::vector<std::complex<double>> circle(points);
    double largest = 0;
    double gap = 0;
    for (std::size_t j = 0; j < rest.size(); ++j) {
        const double turn = (to_double(j % points) + (j < points ? 0 : shift)) / points;
        const double d = period * (turn > 0.5 ? turn - 1 : turn);
        rest[j] = h(d);
        if (!std::isfinite(rest[j]))
            fail_on_pole(rest[j], "the difference ", d);
        largest = std::max(largest, std::abs(rest[j]));
        if (j < points) {
            circle[j] = std::polar(1.0, two_pi * turn);
        } else {
            const double change = h(d + (j % 2 == 0 ? period : -period)) - rest[j];
            gap = std::isnan(change) ? HUGE_VAL : std::max(gap, std::abs(change));
        }
    }
    require_period(gap > 0 ? gap / largest : 0, period, goal);

    const bool vanishes_at_zero = rest[0] == 0; // Then the series is shifted to do the same.
    fourier_series series;
    series.period = period;
    for (std::size_t k = 0;; ++k) {
        std::complex<long double> sum = 0;
        for (std::size_t j = 0; j < points; ++j)
            sum += rest[j] * std::conj(circle[j * k % points]);
        std::complex<double> c = std::complex<double>(sum) * ((k == 0 ? 1.0 : 2.0) / points);
        if (std::abs(c) <= 4e-16 * largest)
            c = 0;
        const std::complex<double> shifted =
            c * std::polar(1.0, two_pi * shift * to_double(k) / points);
        double error = 0;
        for (std::size_t j = 0; j < rest.size(); ++j) {
            rest[j] -= ((j < points ? c : shifted) * circle[j * k % points]).real();
            error = std::max(error, std::abs(rest[j] - (vanishes_at_zero ? rest[0] : 0)));
        }
        error = largest > 0 ? error / largest : 0;
        if (k == 0) {
            series.constant = c.real();
        } else {
            series.cosines.push_back(c.real());
            series.sines.push_back(-c.imag());
        }
        if (goal.order()
                ? k == *goal.order()
                : error <= (k < highest ? with_margin(goal.tolerance()) : goal.tolerance()))
            return {series, error};
        if (k == highest)
            fail_to_converge(goal.tolerance(), error, k);
    }
}

} // namespace detail

template <class Real>
coupling<Real> sine_coupling(double alpha) {
    detail::require_finite(alpha, "the phase lag alpha");
    return detail::to_coupling(
        detail::harmonic_part<Real>([alpha](double d) { return std::sin(d - alpha); },
                                    {{std::cos(alpha)}, {-std::sin(alpha)}}));
}

template <class Real>
coupling<Real> fourier_difference_coupling(const fourier_series& series) {
    return detail::to_coupling(detail::harmonic_part<Real>(series, series));
}

} // namespace cia_odeint

#endif
