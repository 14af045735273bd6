#ifndef CIA_ODEINT_STATE_DETAIL_ADD_NOISE_HPP
#define CIA_ODEINT_STATE_DETAIL_ADD_NOISE_HPP

#include <cia_odeint/detail/normal_noise.hpp>
#include <cia_odeint/state/detail/state_view.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace cia_odeint::detail {

/// Adds `scale` times an amplitude times a standard normal number to each entry. The number depends
/// on the seed, the step, the node and the component, and not on where the state keeps them.
template <class Real>
void add_noise(const state_view<Real>& x, const std::vector<double>& noise, double scale,
               std::uint64_t seed, std::uint64_t step) {
    const state_layout* layout = x.layout;
    // A plain container is laid out as the system that has just read it says. The states of
    // any other system are taken to have a component for each amplitude.
    const evaluation_note& system = latest_evaluation();
    const std::size_t width = layout != nullptr ? layout->dimension()
                              : system.nodes > 0 && system.nodes * system.dimension == x.size
                                  ? system.dimension
                                  : noise.size();
    const std::size_t total =
        layout != nullptr ? layout->scope->total(layout->nodes) * width : x.size;
    if (x.is_share || (x.inner > 0 && noise.size() > 1))
        fail("this noise needs a state that knows its nodes: use make_state");
    const bool by_entry = noise.size() == 1 || noise.size() == width || noise.size() == total;
    if (total % width != 0 || !(by_entry || noise.size() == total / width))
        fail(noise.size(), " noise amplitudes do not suit a state of ", total,
             " values: give one, or one for each component, each node or each value");
    const std::size_t sharing = by_entry ? 1 : width;
    const bool in_order =
        layout == nullptr || (layout->order->is_identity() && layout->scope->is_whole());
    const auto entry = [&](std::size_t i) {
        return in_order ? i : layout->name_at(i / width) * width + i % width;
    };
    parallel_ranges(x.size, 8 * x.size, [&](std::size_t first, std::size_t last) {
        for_each_normal(seed, step, first, last, entry, [&](std::size_t i, double r) {
            const double amplitude =
                noise[noise.size() == 1 ? 0 : entry(i) / sharing % noise.size()];
            x.values[i] += static_cast<Real>(amplitude * scale * r);
        });
    });
}

} // namespace cia_odeint::detail

#endif
