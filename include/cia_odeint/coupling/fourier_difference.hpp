#ifndef CIA_ODEINT_COUPLING_FOURIER_DIFFERENCE_HPP
#define CIA_ODEINT_COUPLING_FOURIER_DIFFERENCE_HPP

#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/sincos.hpp>

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

/// h(d) = constant + sum_k sines[k - 1] sin(k u) + cosines[k - 1] cos(k u), u = 2 pi d / period.
struct fourier_series {
    std::vector<double> sines = {};
    std::vector<double> cosines = {};
    double constant = 0;
    double period = detail::two_pi;

    std::size_t order() const { return std::max(sines.size(), cosines.size()); }

    double operator()(double d) const {
        const double u =
            period == detail::two_pi ? d : std::fmod(d, period) * (detail::two_pi / period);
        double sum = constant;
        for (std::size_t k = 0; k < sines.size(); ++k)
            sum += sines[k] == 0 ? 0 : sines[k] * std::sin(detail::to_double(k + 1) * u);
        for (std::size_t k = 0; k < cosines.size(); ++k)
            sum += cosines[k] == 0 ? 0 : cosines[k] * std::cos(detail::to_double(k + 1) * u);
        return sum;
    }
};

namespace detail {

/// Features cos(k x) and sin(k x) for each harmonic that occurs, and 1 if there is a constant.
/// Where h(0) = 0 by cancellation they are cos(k x) - 1 instead, so that states of 0 give exactly
/// 0.
template <class Real>
class harmonic_expansion final : public basic_expansion<harmonic_expansion<Real>, Real> {
public:
    harmonic_expansion(fourier_series series, bool vanishes_at_zero)
        : constant_(static_cast<Real>(series.constant)), period_(series.period) {
        require_all_finite(series.sines, "sines");
        require_all_finite(series.cosines, "cosines");
        require_finite(series.constant, "the constant term");
        require_positive(series.period, "the period");
        const std::size_t order = series.order();
        series.sines.resize(order);
        series.cosines.resize(order);
        for (std::size_t k = 0; k < order; ++k)
            if (series.sines[k] != 0 || series.cosines[k] != 0)
                harmonics_.push_back({k + 1, static_cast<Real>(series.sines[k]),
                                      static_cast<Real>(series.cosines[k])});
        is_anchored_ = vanishes_at_zero && std::any_of(harmonics_.begin(), harmonics_.end(),
                                                       [](harmonic h) { return h.cosine != 0; });
        constant_ = vanishes_at_zero ? 0 : constant_;
        has_constant_ = constant_ != 0 || harmonics_.empty() || is_anchored_;
    }

    std::size_t rank() const override { return 2 * harmonics_.size() + (has_constant_ ? 1 : 0); }
    bool combines_states() const override { return false; }
    bool lifts_cheaply() const override { return true; }

    template <class Nodes, class Rows>
    void lift_tile(const Nodes& nodes, Rows features) const {
        using vector = typename Rows::vector;
        const Rows x = nodes.x;
        const double period = period_;
        const std::size_t count = nodes.count;
        if (!Rows::has_tangent && harmonics_.size() == 1 && harmonics_[0].order == 1 &&
            period == two_pi) {
            unit_circle_row(x.values[0], count, features.values[0], features.values[1]);
        } else {
            for (std::size_t i = 0; i < count; i += Rows::step) {
                const auto first = unit_circle(x.load(0, i), period);
                auto power = first;
                for (std::size_t h = 0, k = 1; h < harmonics_.size(); ++h) {
                    for (; k < harmonics_[h].order; ++k)
                        power = power * first;
                    store(features, h, i, power);
                }
            }
        }
        for (std::size_t i = 0; has_constant_ && i < count; i += Rows::step)
            features.store(2 * harmonics_.size(), i, Rows::constant(1));
        for (std::size_t h = 0; is_anchored_ && h < harmonics_.size(); ++h)
            for (std::size_t i = 0; i < count; i += Rows::step)
                features.store(2 * h, i, features.load(2 * h, i) - vector(Real{1}));
    }

    /// sum_l exp(i k (x_l - x_m)) is the sum of the features times the node's own, conjugated.
    template <class Nodes, class Rows>
    void combine_tile(const Nodes& nodes, Rows own, Rows sums, Rows out) const {
        using vector = typename Rows::vector;
        const std::size_t count = nodes.count;
        for (std::size_t i = 0; has_constant_ && i < count; i += Rows::step)
            out.store(0, i, vector(constant_) * sums.load(2 * harmonics_.size(), i));
        for (std::size_t h = 0; h < harmonics_.size(); ++h) {
            const vector sine(harmonics_[h].sine);
            const vector cosine(harmonics_[h].cosine);
            const bool adds = has_constant_ || h > 0;
            for (std::size_t i = 0; i < count; i += Rows::step) {
                using complex = complex_number<typename Rows::number>;
                const complex sent{sums.load(2 * h, i), sums.load(2 * h + 1, i)};
                const complex turn{own.load(2 * h, i), -own.load(2 * h + 1, i)};
                complex z = sent * turn;
                if (is_anchored_) { // (sent + n) (turn + 1) - n
                    const auto links = sums.load(2 * harmonics_.size(), i);
                    z = z + sent + complex{links * turn.re, links * turn.im};
                }
                const auto term = sine * z.im + cosine * z.re;
                out.store(0, i, adds ? out.load(0, i) + term : term);
            }
        }
    }

private:
    struct harmonic {
        std::size_t order;
        Real sine;
        Real cosine;
    };

    template <class Rows, class Complex>
    static void store(Rows features, std::size_t h, std::size_t i, const Complex& z) {
        features.store(2 * h, i, z.re);
        features.store(2 * h + 1, i, z.im);
    }

    std::vector<harmonic> harmonics_;
    Real constant_;
    bool has_constant_;
    bool is_anchored_;
    double period_;
};

/// The coupling h(x_l - x_m), expanded as `series`.
template <class Real, class H>
coupling_part<Real> harmonic_part(H h, const fourier_series& series) {
    const auto features = std::make_shared<harmonic_expansion<Real>>(series, h(0) == 0);
    auto part = callable_part<1, Real>([h = std::move(h)](Real x, Real y) { return h(x - y); });
    part.features = features;
    part.report.order = series.order();
    return part;
}

/// Takes harmonics off h until what is left is small, both on the grid that gave their
/// coefficients and on a shifted one, which exposes aliasing. Returns the series and its error.
inline std::pair<fourier_series, double> fit_series(function_ref<double(double)> h, double period,
                                                    const accuracy& goal) {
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

/// g = sin(x_l - x_m - alpha)
template <class Real = double>
coupling<Real> sine_coupling(double alpha = 0) {
    detail::require_finite(alpha, "the phase lag alpha");
    return detail::to_coupling(
        detail::harmonic_part<Real>([alpha](double d) { return std::sin(d - alpha); },
                                    {{std::cos(alpha)}, {-std::sin(alpha)}}));
}

/// g = h(x_l - x_m) for a Fourier series h, exactly, at a cost of O(order) a node.
template <class Real = double>
coupling<Real> fourier_difference_coupling(const fourier_series& series) {
    return detail::to_coupling(detail::harmonic_part<Real>(series, series));
}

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
    part.witnesses.emplace_back([function, period](detail::random_stream& random) {
        return function(period * (random.uniform() - 0.5));
    });
    return detail::to_coupling(std::move(part));
}

} // namespace cia_odeint

#endif
