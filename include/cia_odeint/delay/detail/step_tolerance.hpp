#ifndef CIA_ODEINT_DELAY_DETAIL_STEP_TOLERANCE_HPP
#define CIA_ODEINT_DELAY_DETAIL_STEP_TOLERANCE_HPP

#include <cia_odeint/delay/detail/step_polynomial.hpp>
#include <cia_odeint/state/detail/state_layout.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

namespace cia_odeint::detail {

/// What a step's polynomial is held to, on the nodes of this process.
template <class Real>
struct step_tolerance {
    const step_polynomial<Real>& step;
    const state_layout& layout;
    double relative;
    const double* absolute; ///< For each component. If it is null, they equal the relative one.

    /// The error that one entry of the state may have.
    double operator()(std::size_t entry) const {
        const double size = size_of(entry, step.end().data());
        const std::size_t c = entry % layout.dimension();
        return (absolute != nullptr ? absolute[c] : relative) +
               relative * (layout.is_phase[c] ? std::min(size, 3.0) : size) +
               100 * static_cast<double>(std::numeric_limits<Real>::epsilon()) * size;
    }

    /// How far the step's end has moved since the polynomial was fitted, over what is allowed.
    double change_of(const Real* end) const {
        double largest = 0;
        for (std::size_t i = 0; i < step.start.size(); ++i)
            largest = std::max(largest, move_of(i, end) / (*this)(i));
        return largest;
    }

    /// The same if each component's largest magnitude is its unit.
    double relative_change_of(const Real* end) const {
        double largest = 0;
        for (std::size_t c = 0; c < layout.dimension(); ++c) {
            double move = 0;
            double size = 0;
            for (std::size_t i = c; i < step.start.size(); i += layout.dimension()) {
                move = std::max(move, move_of(i, end));
                size = std::max(size, size_of(i, end));
            }
            largest = std::max(largest, size > 0 ? move / size / (3 * relative) : 0);
        }
        return largest;
    }

    double size_of(std::size_t entry, const Real* end) const {
        return static_cast<double>(std::max(std::abs(step.start[entry]), std::abs(end[entry])));
    }

    double move_of(std::size_t entry, const Real* end) const {
        return static_cast<double>(std::abs(end[entry] - step.end()[entry]));
    }
};

} // namespace cia_odeint::detail

#endif
