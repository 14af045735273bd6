#ifndef CIA_ODEINT_STEPPER_ROSENBROCK4_HPP
#define CIA_ODEINT_STEPPER_ROSENBROCK4_HPP

#include <boost/numeric/odeint/stepper/rosenbrock4.hpp>

#include <cmath>

namespace cia_odeint {

namespace detail {

template <class Real>
struct rosenbrock_coefficients : boost::numeric::odeint::default_rosenbrock_coefficients<Real> {
    /// Odeint has this with a plus sign, which leaves order 1 for systems that depend on time.
    const Real d4 = -std::abs(boost::numeric::odeint::default_rosenbrock_coefficients<Real>::d4);
};

} // namespace detail

/// Odeint's `rosenbrock4`, with the coefficients that keep order 4 for every system.
template <class Real = double>
using rosenbrock4 =
    boost::numeric::odeint::rosenbrock4<Real, detail::rosenbrock_coefficients<Real>>;

} // namespace cia_odeint

#endif
