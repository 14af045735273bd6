#ifndef CIA_ODEINT_COUPLING_ALIGNMENT_HPP
#define CIA_ODEINT_COUPLING_ALIGNMENT_HPP

#include <cia_odeint/coupling/radial.hpp>

#include <cstddef>
#include <optional>
#include <utility>

namespace cia_odeint {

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
coupling<Real> alignment_of(std::size_t dimension, const given_kernel& phi,
                            const kernel_expansion& expansion);

} // namespace detail

/// g = phi(|s_l - s_m|^2) (v_l - v_m), acting on the velocities of states (s, v) in 1, 2 or 3
/// dimensions. `phi` is as for `radial_coupling`.
template <class Real = double, class Kernel>
coupling<Real> alignment_coupling(std::size_t dimension, Kernel phi,
                                  const kernel_expansion& expansion = {}) {
    return detail::alignment_of<Real>(dimension, detail::to_kernel(std::move(phi)), expansion);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/coupling/impl/alignment.ipp>
#endif

#endif
