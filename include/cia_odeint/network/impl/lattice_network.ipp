#ifndef CIA_ODEINT_NETWORK_IMPL_LATTICE_NETWORK_IPP
#define CIA_ODEINT_NETWORK_IMPL_LATTICE_NETWORK_IPP

#include <cia_odeint/network/detail/form/lattice_form.hpp>
#include <cia_odeint/network/detail/given_network.hpp>
#include <cia_odeint/network/detail/overlapping_strengths.hpp>
#include <cia_odeint/network/lattice_network.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// With all offsets that the shape has. `axis_of` says where each axis went; those of one node go
/// first.
inline lattice_kernel empty_lattice(const std::vector<std::size_t>& shape, boundary edges,
                                    std::array<std::size_t, 3>& axis_of) {
    if (shape.empty() || shape.size() > 3)
        fail("a lattice has 1, 2 or 3 axes, but this one has ", shape.size());
    lattice_kernel result;
    double nodes = 1;
    for (const std::size_t size : shape)
        nodes *= to_double(size);
    if (nodes == 0)
        fail("each axis of a lattice needs at least one node");
    require_node_count(static_cast<std::size_t>(std::min(nodes, 1e18)));
    axis_of.fill(0);
    for (std::size_t given = shape.size(), a = 3; given-- > 0;)
        if (const std::ptrdiff_t size = to_signed(shape[given]); size > 1)
            result.axes[axis_of[given] = --a] =
                edges == boundary::periodic ? lattice_axis{size, true, -((size - 1) / 2), size / 2}
                                            : lattice_axis{size, false, 1 - size, size - 1};
    result.weights.resize(result.axes[0].offsets() * result.axes[1].offsets() *
                          result.axes[2].offsets());
    return result;
}

CIA_ODEINT_INLINE network lattice_of(const std::vector<std::size_t>& shape,
                                     function_ref<double(const lattice_offset&)> kernel,
                                     const lattice_options& options) {
    std::array<std::size_t, 3> axis_of{};
    lattice_kernel all = empty_lattice(shape, options.edges, axis_of);
    all.for_each_offset([&](const lattice_point& offset, std::size_t index) {
        if (offset == lattice_point{} && options.loops == self_loops::no)
            return;
        const lattice_offset d{offset[axis_of[0]], offset[axis_of[1]], offset[axis_of[2]]};
        all.weights[index] = kernel(d);
        if (!std::isfinite(all.weights[index]))
            fail("the lattice's kernel must be finite, but is ", all.weights[index],
                 " at the distance ", std::sqrt(d[0] * d[0] + d[1] * d[1] + d[2] * d[2]));
    });
    all = all.trimmed();
    const bool by_fft = options.method == lattice_method::automatic
                            ? lattice_form::fft_cost(all) < lattice_form::stencil_cost(all)
                            : options.method == lattice_method::fft;
    const node_partition alone = node_partition::from_sizes({}, all.nodes());
    plan forms(all.nodes());
    forms.add<lattice_form>(std::move(all), by_fft);
    const std::string name = "a lattice, by " + forms.describe();
    return given_network(alone, std::move(forms), name.c_str(), overlapping_in_strengths);
}

} // namespace cia_odeint::detail

#endif
