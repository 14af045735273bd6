#ifndef CIA_ODEINT_COUPLING_RADIAL_HPP
#define CIA_ODEINT_COUPLING_RADIAL_HPP

#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/coupling/detail/kernel/kernel_values.hpp>

#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

namespace cia_odeint {

/// The kernel (sigma^2 + r^2)^-beta, on vector instructions.
struct power_law {
    double sigma = 1;
    double beta = 0.2;
};

/// The space that a swarm moves in. Its position is a node's first one, two or three components.
class space {
public:
    /// Open along all axes.
    space(std::size_t dimension) : periods_(checked(dimension)) {}

    /// A box with these sides, whose opposite walls are joined. A side of 0 leaves its axis open.
    /// Distances are to the nearest image, and positions need not lie in the box.
    static space periodic(const std::vector<double>& sides) {
        space box(sides.size());
        for (const double side : sides)
            detail::require_non_negative(side, "the side of a periodic box");
        box.periods_ = sides;
        return box;
    }

    std::size_t dimension() const { return periods_.size(); }
    const std::vector<double>& periods() const { return periods_; }

private:
    static std::size_t checked(std::size_t dimension) {
        if (dimension < 1 || dimension > 3)
            detail::fail("a flock has 1, 2 or 3 dimensions, but this one has ", dimension);
        return dimension;
    }

    std::vector<double> periods_;
};

namespace detail {

/// A power law, unless there are values.
struct given_kernel {
    power_law law;
    kernel_values values;
};

template <class Kernel>
given_kernel to_kernel(Kernel phi) {
    if constexpr (std::is_same_v<Kernel, power_law>) {
        return {phi, nullptr};
    } else {
        static_assert(std::is_invocable_r_v<double, const Kernel&, double>,
                      "a kernel is a power_law, or is called with a squared distance");
        return {{},
                [phi = std::move(phi)](const double* squares, std::size_t count, double* values) {
                    for (std::size_t i = 0; i < count; ++i)
                        values[i] = static_cast<double>(phi(squares[i]));
                }};
    }
}

template <class Real>
coupling<Real> radial_of(const space& where, const given_kernel& phi, const coupling<Real>& h,
                         double tolerance);

} // namespace detail

/// g = phi(|s_l - s_m|^2) h(x_l, x_m). `phi` is a `power_law`, or any function of the squared
/// distance; it may have a cut-off, jumps, and a pole at 0. On blocks the cost is linear in the
/// nodes if phi has a cut-off, or if h has features and is at most linear in differences of states.
template <class Real, class Kernel>
coupling<Real> radial_coupling(const space& where, Kernel phi, const coupling<Real>& h,
                               double tolerance = 1e-6) {
    return detail::radial_of(where, detail::to_kernel(std::move(phi)), h, tolerance);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/radial.ipp>
#endif

#endif
