#ifndef CIA_ODEINT_OBSERVE_IMPL_ORDER_PARAMETER_IPP
#define CIA_ODEINT_OBSERVE_IMPL_ORDER_PARAMETER_IPP

#include <cia_odeint/detail/sincos.hpp>
#include <cia_odeint/observe/detail/component_reader.hpp>
#include <cia_odeint/observe/order_parameter.hpp>

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The sum of exp(i harmonic phase(i)) over [first, last).
template <class Phase>
std::complex<double> sum_on_circle(std::size_t first, std::size_t last, int harmonic, Phase phase) {
    using vector = batch<double>;
    require_exact_arithmetic();
    std::vector<std::complex<double>> partial(divide_up(last - first, range_size));
    parallel_ranges(last - first, 2 * (last - first), [&](std::size_t from, std::size_t to) {
        complex_number<vector> sum{vector(0.0), vector(0.0)};
        for (std::size_t i = from; i < to; i += vector::size) {
            std::array<double, vector::size> angles{};
            std::array<double, vector::size> present{};
            for (std::size_t lane = 0; lane < vector::size && i + lane < to; ++lane) {
                angles[lane] = phase(first + i + lane);
                present[lane] = 1;
            }
            const auto z = unit_power(unit_circle(vector::load_unaligned(angles.data())), harmonic,
                                      vector(1.0));
            const vector weight = vector::load_unaligned(present.data());
            sum = sum + complex_number<vector>{weight * z.re, weight * z.im};
        }
        partial[from / range_size] = {sum_of_lanes<double>(sum.re), sum_of_lanes<double>(sum.im)};
    });
    return std::accumulate(partial.begin(), partial.end(), std::complex<double>{});
}

/// The means from triples of a sum's two parts and its count, over the nodes that are here.
inline std::vector<std::complex<double>> means_of(std::vector<double> triples,
                                                  const distribution& scope) {
    scope.sum(triples.data(), triples.size());
    std::vector<std::complex<double>> means;
    for (std::size_t i = 0; i < triples.size(); i += 3)
        means.push_back(std::complex(triples[i], triples[i + 1]) / std::max(1.0, triples[i + 2]));
    return means;
}

template <class Real>
std::complex<double> global_order(const state_view<const Real>& state, std::size_t nodes,
                                  phase_selection which, const distribution& scope) {
    std::complex<double> mean;
    scope.together([&] {
        const component_reader<Real> phases(state, nodes, which.component);
        const std::complex<double> sum = sum_on_circle(
            0, nodes, which.harmonic, [&](std::size_t slot) { return phases.in_slot(slot); });
        mean = means_of({sum.real(), sum.imag(), to_double(nodes)}, scope)[0];
    });
    return mean;
}

template <class Real>
std::vector<std::complex<double>> community_orders(const state_view<const Real>& state,
                                                   const network& links, phase_selection which) {
    const distribution& scope = distribution_of(links);
    const auto& offsets = access::offsets(links.communities());
    const node_order& order = *access::order(links.communities());
    std::vector<std::complex<double>> means;
    scope.together([&] {
        const component_reader phases(state, links.size(), which.component);
        std::vector<double> triples;
        for (std::size_t c = 0; c + 1 < offsets.size(); ++c) {
            const std::complex<double> sum =
                sum_on_circle(offsets[c], offsets[c + 1], which.harmonic,
                              [&](std::size_t i) { return phases(order.node_at(i)); });
            triples.insert(triples.end(),
                           {sum.real(), sum.imag(), to_double(offsets[c + 1] - offsets[c])});
        }
        means = means_of(std::move(triples), scope);
    });
    return means;
}

} // namespace cia_odeint::detail

#endif
