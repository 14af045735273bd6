#ifndef CIA_ODEINT_COUPLING_FOURIER_DIFFERENCE_HPP
#define CIA_ODEINT_COUPLING_FOURIER_DIFFERENCE_HPP

#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/coupling/fourier_series.hpp>
#include <cia_odeint/detail/function_ref.hpp>

#include <complex>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

template <class Real>
std::shared_ptr<const expansion<Real>> harmonic_features(const fourier_series& series,
                                                         bool vanishes_at_zero);

/// The sum of the coefficients' magnitudes, for every link.
template <class Real>
std::shared_ptr<const pair_function<Real>> series_size(const fourier_series& series);

/// The coupling h(x_l - x_m), expanded as `series`.
template <class Real, class H>
coupling_part<Real> harmonic_part(H h, const fourier_series& series) {
    const auto features = harmonic_features<Real>(series, h(0) == 0);
    auto part = callable_part<1, Real>([h = std::move(h)](Real x, Real y) { return h(x - y); });
    part.features = features;
    part.sizes = series_size<Real>(series);
    part.report.order = series.order();
    return part;
}

/// The series and its error.
std::pair<fourier_series, double> fit_series(function_ref<double(double)> h, double period,
                                             const accuracy& goal);

} // namespace detail

/// g = sin(x_l - x_m - alpha)
template <class Real = double>
coupling<Real> sine_coupling(double alpha = 0);

/// g = h(x_l - x_m) for a Fourier series h, exactly, at a cost of O(order) a node.
template <class Real = double>
coupling<Real> fourier_difference_coupling(const fourier_series& series);

/// The same for h(d) = Re sum_k c[k + p] exp(2 pi i k d / period), where k runs from -p to p.
template <class Real = double>
coupling<Real> complex_fourier_difference_coupling(const std::vector<std::complex<double>>& c,
                                                   double period = detail::two_pi) {
    if (c.size() % 2 == 0)
        detail::fail("complex coefficients run from -p to p, so their number is odd, but it is ",
                     c.size());
    const std::size_t order = c.size() / 2;
    fourier_series series{{}, {}, c[order].real(), period};
    for (std::size_t k = 1; k <= order; ++k) {
        series.cosines.push_back((c[order + k] + c[order - k]).real());
        series.sines.push_back((c[order - k] - c[order + k]).imag());
    }
    return fourier_difference_coupling<Real>(series);
}

/// Fits a Fourier series to a periodic `h(x_l - x_m)`, which is sampled in double precision.
/// Throws fit_error if h lacks the period, or if the tolerance is out of reach.
template <class Real = double, class H>
coupling<Real> fit_fourier_difference(H h, const accuracy& goal, double period = detail::two_pi) {
    static_assert(std::is_invocable_r_v<double, const H&, double>,
                  "h is called with a difference, and returns a number");
    detail::require_reachable<Real>(goal.tolerance());
    const auto function = [h = std::move(h)](double d) { return static_cast<double>(h(d)); };
    const auto [series, error] = detail::fit_series(function, period, goal);
    auto part = detail::harmonic_part<Real>(function, series);
    part.report.error = error;
    part.has_named_fit = true;
    part.witnesses.emplace_back([function, period](detail::random_stream& random) {
        return function(period * (random.uniform() - 0.5));
    });
    return detail::to_coupling(std::move(part));
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/fourier_difference.ipp>
#endif

#endif
