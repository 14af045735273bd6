#ifndef CIA_ODEINT_COUPLING_FOURIER_SERIES_HPP
#define CIA_ODEINT_COUPLING_FOURIER_SERIES_HPP

#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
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

} // namespace cia_odeint

#endif
