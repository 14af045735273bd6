#ifndef CIA_ODEINT_COUPLING_ALIGNMENT_HPP
#define CIA_ODEINT_COUPLING_ALIGNMENT_HPP

#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/coupling/detail/kernel/kernel_values.hpp>

#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>

namespace cia_odeint {

/// The kernel (sigma^2 + r^2)^-beta, on vector instructions.
struct power_law {
    double sigma = 1;
    double beta = 0.2;
};

/// The paper's expansion: `order` harmonics on [-reach, reach] along each axis. It has no error
/// control. A flock wider than `reach` throws domain_error.
struct fourier_box {
    double reach = 10;
    std::size_t order = 5;
};

/// How a radial kernel is expanded: to a tolerance, relative to the kernel's size, or as a
/// `fourier_box`.
struct kernel_expansion {
    kernel_expansion(double goal = 1e-6) : tolerance(accuracy(goal).tolerance()) {}
    kernel_expansion(fourier_box box) : fourier(box) {}

    double tolerance = 0;
    std::optional<fourier_box> fourier;
};

namespace detail {

template <class Real>
coupling<Real> alignment_of(std::size_t dimension, const power_law& phi,
                            const kernel_expansion& expansion);
template <class Real>
coupling<Real> alignment_of(std::size_t dimension, const kernel_values& phi,
                            const kernel_expansion& expansion);

} // namespace detail

/// g = phi(|s_l - s_m|^2) (v_l - v_m), acting on the velocities of states (s, v) in 1, 2 or 3
/// dimensions. `phi` is a `power_law`, or any function of the squared distance. Where it is not
/// smooth, it is summed pair by pair.
template <class Real = double, class Kernel>
coupling<Real> alignment_coupling(std::size_t dimension, Kernel phi,
                                  const kernel_expansion& expansion = {}) {
    if constexpr (std::is_same_v<Kernel, power_law>) {
        return detail::alignment_of<Real>(dimension, phi, expansion);
    } else {
        static_assert(std::is_invocable_r_v<double, const Kernel&, double>,
                      "a kernel is a power_law, or is called with a squared distance");
        const auto on_array = [phi = std::move(phi)](const double* squares, std::size_t count,
                                                     double* values) {
            for (std::size_t i = 0; i < count; ++i)
                values[i] = static_cast<double>(phi(squares[i]));
        };
        return detail::alignment_of<Real>(dimension, on_array, expansion);
    }
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/alignment.ipp>
#endif

#endif
