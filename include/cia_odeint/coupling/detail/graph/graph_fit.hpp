#ifndef CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_FIT_HPP
#define CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_FIT_HPP

#include <cia_odeint/coupling/detail/graph/scalar_function.hpp>
#include <cia_odeint/coupling/fit.hpp>
#include <cia_odeint/coupling/fourier_difference.hpp>
#include <cia_odeint/expression/detail/linear_forms.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// How the parts that do not split are fitted.
struct fit_settings {
    double tolerance = 0; ///< At 0 nothing is.
    /// The lowest and the highest value that an input starts with.
    std::function<std::pair<double, double>(const node_input&)> range_of;
};

/// Whether a fit is worth a try: it reads one or two inputs, and has no kink or jump.
inline bool may_be_fitted(const graph& g, expression root, const input_rows& inputs) {
    const std::vector<expression> parts = g.needed_by({root});
    const auto is_rough = [&](expression e) {
        const operation op = g[e].op;
        return op == operation::abs || (op >= operation::wrap && op <= operation::select);
    };
    return inputs.list.size() <= 2 && parts.size() <= scalar_function::largest &&
           std::none_of(parts.begin(), parts.end(), is_rough) &&
           std::none_of(inputs.list.begin(), inputs.list.end(),
                        [](const node_input& one) { return one.is_time(); });
}

/// Empty if it cannot be fitted to the tolerance.
template <class Real>
std::optional<coupling_part<Real>> fitted_part(graph& g, expression root,
                                               const fit_settings& settings) {
    constexpr std::size_t largest_basis = 400; // So that a hopeless fit ends soon.
    const input_rows inputs(g, {root});
    if (settings.tolerance == 0 || !may_be_fitted(g, root, inputs))
        return std::nullopt;
    require_reachable<Real>(settings.tolerance);
    const linear_forms forms(g, root);
    const scalar_function function(g, root, inputs);
    const bool is_difference = inputs.list.size() == 1 && forms.is_difference_in(inputs.indices[0]);
    std::vector<axis> domain;
    for (std::size_t k = 0; k < inputs.list.size(); ++k) {
        const auto [low, high] = settings.range_of(inputs.list[k]);
        const double half = std::max(1.0, high / 2 - low / 2);
        const double centre = is_difference ? 0 : low / 2 + high / 2;
        if (!(centre - half < centre + half && std::isfinite(2 * half)))
            return std::nullopt;
        domain.push_back(forms.is_periodic_in(inputs.indices[k])
                             ? axis::periodic()
                             : axis::interval(centre - half, centre + half));
    }
    coupling_part<Real> part = link_part<Real>(g, {root});
    try {
        if (is_difference && domain[0].is_periodic()) {
            const auto h = [&, origin = 0.0](double d) { return function(&d, &origin); };
            const auto [series, error] = fit_series(h, two_pi, settings.tolerance);
            part.features = harmonic_features<Real>(series, h(0) == 0);
            part.report = {series.order(), 0, error};
        } else {
            const auto sample = [function](const double* l, const double* m, double* value) {
                *value = function(l, m);
            };
            add_fit(part, {sample, 1, false, largest_basis}, domain, settings.tolerance,
                    outside::follow, is_difference);
        }
    } catch (const fit_error&) {
        return std::nullopt;
    }
    part.report.rank = part.features->rank();
    return part;
}

} // namespace cia_odeint::detail

#endif
