#ifndef CIA_ODEINT_MODEL_CUCKER_SMALE_HPP
#define CIA_ODEINT_MODEL_CUCKER_SMALE_HPP

#include <cia_odeint/coupling/alignment.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace cia_odeint {

namespace detail {

/// s' = v
template <std::size_t Dimension, class Real>
dynamics<Real> free_flight() {
    return make_dynamics<2 * Dimension, Real>([](const std::array<Real, 2 * Dimension>& x) {
        std::array<Real, 2 * Dimension> change{};
        for (std::size_t c = 0; c < Dimension; ++c)
            change[c] = x[Dimension + c];
        return change;
    });
}

} // namespace detail

/// s_m' = v_m and v_m' = K w_m sum_l a_ml phi(|s_l - s_m|^2) (v_l - v_m). A node's state is its
/// position and then its velocity. `phi` is a `power_law`, or any function.
template <class Real = double, class Kernel = power_law>
network_system<Real> cucker_smale(const network& links, double strength = 10,
                                  std::size_t dimension = 2, Kernel phi = {},
                                  const kernel_expansion& expansion = {},
                                  normalisation rule = normalisation::node_count) {
    const coupling<Real> g = alignment_coupling<Real>(dimension, std::move(phi), expansion);
    const dynamics<Real> own = dimension == 1   ? detail::free_flight<1, Real>()
                               : dimension == 2 ? detail::free_flight<2, Real>()
                                                : detail::free_flight<3, Real>();
    return make_system(own,
                       couple(links, g, strength, rule,
                              expansion.fourier ? summation::expansion : summation::automatic));
}

} // namespace cia_odeint

#endif
