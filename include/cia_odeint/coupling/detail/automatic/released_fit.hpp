#ifndef CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_RELEASED_FIT_HPP
#define CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_RELEASED_FIT_HPP

#include <cia_odeint/coupling/detail/automatic/fit_settings.hpp>
#include <cia_odeint/coupling/detail/graph/graph_expansion.hpp>
#include <cia_odeint/coupling/fit.hpp>
#include <cia_odeint/coupling/fourier_difference.hpp>
#include <cia_odeint/expression/detail/pieces.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

// The fits of version 1.1, whose error is relative to the largest value on a padded domain. They
// decided what a delayed sum stored, so they are kept to go on from a history of that version.

/// Empty if it cannot be fitted to the tolerance.
template <class Real>
std::optional<coupling_part<Real>> released_series(graph& g, expression root,
                                                   const fit_settings& settings) {
    constexpr std::size_t largest_basis = 400; // So that a hopeless fit ends soon.
    const input_rows inputs(g, {root});
    if (settings.tolerance == 0 || inputs.list.size() > 2 || !why_not_smooth(g, root).empty())
        return std::nullopt;
    require_reachable<Real>(settings.tolerance);
    const linear_forms forms(g, root);
    const scalar_function function(g, root, inputs);
    const bool is_difference =
        inputs.list.size() == 1 && forms.is_difference_in(inputs.indices[0], inputs.indices[0]);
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
    part.has_named_fit = true;
    part.report.rank = part.features->rank();
    return part;
}

/// A factor that splits stays exact, unless it is of both ends and reads only what the fit
/// does.
template <class Real>
std::optional<coupling_part<Real>> released_fit(graph& g, expression piece,
                                                const fit_settings& settings) {
    std::vector<expression> hard;
    std::vector<expression> easy;
    for (const expression factor : factors_of(g, piece))
        (separate(g, factor) ? easy : hard).push_back(factor);
    const std::vector<std::size_t> fitted = input_rows(g, hard).indices;
    expression outer = g.constant(1);
    expression core = outer;
    for (const expression factor : easy) {
        const std::vector<std::size_t> read = input_rows(g, {factor}).indices;
        const bool joins = g.is_mixed(factor) &&
                           std::includes(fitted.begin(), fitted.end(), read.begin(), read.end());
        (joins ? core : outer) = g.times(joins ? core : outer, factor);
    }
    for (const expression factor : hard)
        core = g.times(core, factor);
    const std::optional<separated> split = separate(g, outer);
    std::optional<coupling_part<Real>> part =
        split && !hard.empty() ? released_series<Real>(g, core, settings) : std::nullopt;
    if (part && g.is_constant(outer))
        part->scale = g[outer].value;
    else if (part)
        part = multiply(exact_part<Real>(g, {outer}, {*split}), std::move(*part));
    return part;
}

} // namespace cia_odeint::detail

#endif
