#ifndef CIA_ODEINT_STATE_DETAIL_STEP_ERROR_HPP
#define CIA_ODEINT_STATE_DETAIL_STEP_ERROR_HPP

#include <cia_odeint/detail/constants.hpp>
#include <cia_odeint/state/detail/state_view.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <exception>
#include <limits>

namespace cia_odeint::detail {

/// Whether a step that has left a domain may do better if it is shorter. Where the solution itself
/// leaves, steps shrink towards that time, and may become too short to move the state over the
/// edge.
template <class Real>
bool is_worth_retrying(double time, double step) {
    return std::abs(step) > std::max((sizeof(Real) == 8 ? 1e-9 : 1e-5) * std::abs(time), 1e-30);
}

/// Odeint's scaled error, |e| / (abs + rel (a |x| + b dt |x'|)), with three changes. A state may
/// bring its own abs for each component. A phase counts as at most pi, however often it has wound
/// round. An error that is not finite becomes a large one, so the step shrinks; once it cannot,
/// this throws.
template <class Real, class StateView, class SlopeView, class Scaling>
void scale_errors(const state_view<Real>& errors, const StateView& state, const SlopeView& slope,
                  const Scaling& scaling) {
    const Real* const x = state.values;
    const Real* const dxdt = slope.values;
    Real* const error = errors.values;
    const std::size_t size = errors.size;
    const state_layout* layout = errors.layout;
    constexpr Real large_error = 1000000;
    const auto of_state = static_cast<Real>(scaling.m_eps_rel * scaling.m_a_x);
    const auto of_change = static_cast<Real>(scaling.m_eps_rel * scaling.m_a_dxdt);
    const std::size_t dimension = layout == nullptr ? 1 : layout->dimension();
    const double time = latest_evaluation().time;
    const double shortest = 64 * std::numeric_limits<Real>::epsilon() * std::abs(time);
    const bool can_shrink =
        std::abs(static_cast<double>(scaling.m_a_dxdt)) > (shortest > 1e-30 ? shortest : 1e-30);

    if (errors.failure()) {
        if (!is_worth_retrying<Real>(time, static_cast<double>(scaling.m_a_dxdt)))
            std::rethrow_exception(errors.failure());
        *errors.trial = nullptr;
        std::fill_n(error, size, large_error);
        return;
    }

    const auto scale = [&](std::size_t first, std::size_t last, std::size_t stride, std::size_t c) {
        const auto absolute =
            static_cast<Real>(state.absolute_tolerances != nullptr ? state.absolute_tolerances[c]
                                                                   : scaling.m_eps_abs);
        const Real cap = layout != nullptr && layout->is_phase[c]
                             ? static_cast<Real>(pi)
                             : std::numeric_limits<Real>::max();
        for (std::size_t i = first; i < last; i += stride) {
            const Real allowed =
                absolute + of_state * std::min(std::abs(x[i]), cap) + of_change * std::abs(dxdt[i]);
            // 0 / 0 is no error, and 0 * x keeps a state that is not finite visible.
            error[i] = std::abs(error[i]) / std::max(allowed, std::numeric_limits<Real>::min()) +
                       Real{0} * x[i];
        }
    };
    parallel_ranges(size / dimension, size, [&](std::size_t first, std::size_t last) {
        if (dimension == 1)
            scale(first, last, 1, 0);
        else
            for (std::size_t c = 0; c < dimension; ++c)
                scale(first * dimension + c, last * dimension, dimension, c);
        first *= dimension;
        last *= dimension;
        if (all_finite(error + first, last - first))
            return;
        if (layout == nullptr || !layout->is_checked_by_system()) {
            require_finite_range(x, first, last, layout, "state", time);
            require_finite_range(dxdt, first, last, layout, "derivative", time);
            if (!can_shrink)
                require_finite_range(error, first, last, layout,
                                     "error of the shortest possible step", time);
        }
        std::replace_if(
            error + first, error + last, [](Real e) { return !std::isfinite(e); }, large_error);
    });
}

} // namespace cia_odeint::detail

#endif
