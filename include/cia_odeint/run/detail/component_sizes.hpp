#ifndef CIA_ODEINT_RUN_DETAIL_COMPONENT_SIZES_HPP
#define CIA_ODEINT_RUN_DETAIL_COMPONENT_SIZES_HPP

#include <cia_odeint/detail/simd.hpp>
#include <cia_odeint/run/detail/method.hpp>
#include <cia_odeint/state/parallel_algebra.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// The largest magnitude of each component, and then the mean of the root of its magnitudes, over
/// the nodes of all processes. A value that is not finite makes the first infinite.
inline std::vector<double> component_sizes(const run_state& x) {
    using vector = batch<double>;
    const state_view<const double> view = view_of(x);
    const std::size_t width = x.dimension();
    const std::size_t nodes = x.node_count();
    std::vector<double> partial(2 * width * divide_up(nodes, range_size));
    parallel_ranges(nodes, view.size / 2, [&](std::size_t first, std::size_t last) {
        double* own = &partial[2 * width * (first / range_size)];
        const double* values = view.values + first * width;
        const std::size_t count = (last - first) * width;
        // A lane meets the same component again after `width` vectors.
        const std::size_t period = width * vector::size;
        const auto add = [&](std::size_t entry, double largest, double roots) {
            own[entry % width] = std::max(own[entry % width], largest);
            own[width + entry % width] += roots;
        };
        for (std::size_t offset = 0; offset < period && period <= count; offset += vector::size) {
            vector largest(0.0);
            vector roots(0.0);
            for (std::size_t i = offset; i < count / period * period; i += period) {
                const vector size = xsimd::abs(vector::load_unaligned(values + i));
                largest = xsimd::max(largest, size);
                roots += xsimd::sqrt(size);
            }
            std::array<double, 2 * vector::size> lanes;
            largest.store_unaligned(lanes.data());
            roots.store_unaligned(lanes.data() + vector::size);
            for (std::size_t lane = 0; lane < vector::size; ++lane)
                add(offset + lane, lanes[lane], lanes[vector::size + lane]);
        }
        for (std::size_t i = count / period * period; i < count; ++i)
            add(i, std::abs(values[i]), std::sqrt(std::abs(values[i])));
    });
    std::vector<double> sizes(2 * width);
    const distribution& scope = *view.layout->scope;
    const double total = std::max(1.0, to_double(scope.total(nodes)));
    for (std::size_t first = 0; first < partial.size(); first += 2 * width)
        for (std::size_t c = 0; c < width; ++c) {
            const double roots = partial[first + width + c];
            sizes[c] = std::isfinite(roots) ? std::max(sizes[c], partial[first + c]) : HUGE_VAL;
            sizes[width + c] += roots / total;
        }
    scope.together([&] {
        scope.max(sizes.data(), width);
        scope.sum(sizes.data() + width, width);
    });
    return sizes;
}

/// x + factor y
inline void add_scaled(run_state& result, const run_state& x, double factor, const run_state& y) {
    parallel_algebra::for_each3(result, x, y, [factor](double& sum, double first, double second) {
        sum = first + factor * second;
    });
}

/// False if a probe met states at which the system fails. A run need never reach those.
template <class Probe>
bool probes_safely(Probe&& probe) {
    try {
        probe();
        return true;
    } catch (const domain_error&) {
    } catch (const non_finite_error&) {
    }
    return false;
}

} // namespace cia_odeint::detail

#endif
