#ifndef CIA_ODEINT_COUPLING_IMPL_POLYNOMIAL_DIFFERENCE_IPP
#define CIA_ODEINT_COUPLING_IMPL_POLYNOMIAL_DIFFERENCE_IPP

#include <cia_odeint/coupling/detail/centred_powers.hpp>
#include <cia_odeint/coupling/polynomial_difference.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

template <class Real>
coupling<Real> polynomial_difference_coupling(const std::vector<double>& coefficients,
                                              std::size_t components) {
    detail::require_all_finite(coefficients, "coefficients");
    if (components == 0)
        detail::fail("a coupling needs at least one component");
    std::vector<Real> values(std::max<std::size_t>(2, coefficients.size()));
    std::transform(coefficients.begin(), coefficients.end(), values.begin(),
                   [](double c) { return static_cast<Real>(c); });
    while (values.size() > 2 && values.back() == 0)
        values.pop_back();
    detail::coupling_part<Real> part;
    part.inputs = detail::first_inputs(components);
    part.outputs = detail::first_components(components);
    part.pairs = std::make_shared<detail::horner_function<Real>>(values, components);
    part.features = std::make_shared<detail::centred_powers<Real>>(values, components);
    part.report.order = values.size() - 1;
    return detail::to_coupling(std::move(part));
}

} // namespace cia_odeint

#endif
