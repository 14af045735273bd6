#ifndef CIA_ODEINT_COUPLING_IMPL_SERIES_IPP
#define CIA_ODEINT_COUPLING_IMPL_SERIES_IPP

#include <cia_odeint/coupling/detail/power_products.hpp>
#include <cia_odeint/coupling/series.hpp>

#include <memory>

namespace cia_odeint::detail {

template <class Real>
std::shared_ptr<const expansion_family<Real>> polynomial_features(matrix_view c, double origin) {
    return std::make_shared<shifting_polynomial<Real>>(
        Eigen::Map<const coefficient_matrix<Real>>(c.values, to_signed(c.rows),
                                                   to_signed(c.columns)),
        origin);
}

} // namespace cia_odeint::detail

#endif
