#ifndef CIA_ODEINT_NETWORK_LATTICE_NETWORK_HPP
#define CIA_ODEINT_NETWORK_LATTICE_NETWORK_HPP

#include <cia_odeint/network/block_options.hpp>
#include <cia_odeint/network/network.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <type_traits>
#include <vector>

namespace cia_odeint {

enum class boundary { periodic, open };

enum class lattice_method {
    automatic, ///< Whichever is expected to be faster.
    stencil,   ///< Its cost grows with the kernel's reach, but its rounding is local.
    fft        ///< Each sum is rounded relative to the largest values anywhere on the lattice.
};

struct lattice_options {
    boundary edges = boundary::periodic;
    lattice_method method = lattice_method::automatic;
    self_loops loops = self_loops::no; ///< Without them the kernel is not called at 0.
};

/// From the receiver to the sender, in steps along each axis of the shape; 0 beyond those. On a
/// periodic axis of n nodes it is in (-n / 2, n / 2].
using lattice_offset = std::array<std::ptrdiff_t, 3>;

namespace detail {
network lattice_of(const std::vector<std::size_t>& shape,
                   function_ref<double(const lattice_offset&)> kernel,
                   const lattice_options& options);
} // namespace detail

/// Nodes on a grid of one, two or three axes, of which the last counts fastest. a_ml is the kernel
/// of their Euclidean distance, or of a `lattice_offset`. Memory is O(N), and an evaluation at most
/// O(N log N), for any reach.
template <class Kernel>
network lattice_network(const std::vector<std::size_t>& shape, const Kernel& kernel,
                        const lattice_options& options = {}) {
    return detail::lattice_of(
        shape,
        [&](const lattice_offset& d) {
            if constexpr (std::is_invocable_r_v<double, const Kernel&, double>) {
                return static_cast<double>(kernel(
                    std::sqrt(static_cast<double>(d[0] * d[0] + d[1] * d[1] + d[2] * d[2]))));
            } else {
                static_assert(
                    std::is_invocable_r_v<double, const Kernel&, const lattice_offset&>,
                    "a lattice's kernel is called with a distance, or with a lattice_offset");
                return static_cast<double>(kernel(d));
            }
        },
        options);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/impl/lattice_network.ipp>
#endif

#endif
