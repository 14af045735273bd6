#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_SWARM_SPACE_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_SWARM_SPACE_HPP

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Where a coupling's positions are among its inputs, and whether space wraps round.
struct swarm_space {
    std::vector<std::size_t> axes;
    std::array<double, 3> periods{}; ///< 0 for an open axis.

    std::size_t dimension() const { return axes.size(); }
    bool is_periodic() const { return periods != std::array<double, 3>{}; }

    /// The image between -period / 2 and period / 2.
    double wrapped(std::size_t axis, double place) const {
        const double period = periods[axis];
        return period > 0 ? place - period * std::nearbyint(place / period) : place;
    }
};

} // namespace cia_odeint::detail

#endif
