#ifndef CIA_ODEINT_COUPLING_AXIS_HPP
#define CIA_ODEINT_COUPLING_AXIS_HPP

#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/detail/error.hpp>

namespace cia_odeint {

/// The domain of one state component in a fit, and with it the basis.
class axis {
public:
    /// A phase: a Fourier series, valid for all values.
    static axis periodic(double period = detail::two_pi) {
        detail::require_positive(period, "the period");
        return {0, period, true};
    }

    /// Chebyshev polynomials on [low, high].
    static axis interval(double low, double high) {
        if (!(low < high && std::isfinite(high - low)))
            detail::fail("an interval needs finite ends with low < high, but got [", low, ", ",
                         high, "]");
        return {low, high, false};
    }

    bool is_periodic() const { return periodic_; }
    double low() const { return low_; }
    double high() const { return high_; }
    double width() const { return high_ - low_; }

    friend bool operator==(const axis& a, const axis& b) {
        return a.low_ == b.low_ && a.high_ == b.high_ && a.periodic_ == b.periodic_;
    }

private:
    axis(double low, double high, bool periodic) : low_(low), high_(high), periodic_(periodic) {}

    double low_;
    double high_;
    bool periodic_;
};

/// What happens when a state leaves the interval of a fit.
enum class outside {
    follow, ///< Fit again round the states, or else call g itself for those outside.
    fail    ///< Throw domain_error. A fit of fixed order always does.
};

} // namespace cia_odeint

#endif
