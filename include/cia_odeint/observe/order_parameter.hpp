#ifndef CIA_ODEINT_OBSERVE_ORDER_PARAMETER_HPP
#define CIA_ODEINT_OBSERVE_ORDER_PARAMETER_HPP

#include <cia_odeint/detail/sincos.hpp>
#include <cia_odeint/network/network.hpp>
#include <cia_odeint/state/detail/state_view.hpp>

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <memory>
#include <vector>

namespace cia_odeint {

/// Which phases an order parameter is of: exp(i harmonic x[component]).
struct phase_selection {
    std::size_t component = 0;
    int harmonic = 1;
};

namespace detail {

/// One component of a state, by the user's node.
template <class Real>
class component_reader {
public:
    component_reader(const state_view<const Real>& state, std::size_t nodes, std::size_t component)
        : order_(state.layout != nullptr ? state.layout->order.get() : nullptr) {
        const std::size_t dimension = nodes == 0 ? component + 1 : state.size / nodes;
        if (dimension * nodes != state.size || component >= dimension ||
            (state.layout != nullptr && state.layout->nodes != nodes))
            fail("a state of ", state.size, " values has no component ", component, " for each of ",
                 nodes, " nodes");
        const bool by_component = is_by_component(state, nodes);
        values_ = nodes == 0 ? nullptr : state.values + component * (by_component ? nodes : 1);
        stride_ = by_component ? 1 : dimension;
    }

    double in_slot(std::size_t slot) const { return static_cast<double>(values_[slot * stride_]); }
    double operator()(std::size_t node) const {
        return in_slot(order_ != nullptr ? order_->position_of(node) : node);
    }

private:
    const node_order* order_;
    const Real* values_;
    std::size_t stride_;
};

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

/// The means from triples of a sum's two parts and its count, which are first added over ranks.
inline std::vector<std::complex<double>> means_of(std::vector<double> triples, const peers* ranks) {
    if (ranks != nullptr)
        ranks->sum(triples.data(), triples.size());
    std::vector<std::complex<double>> means;
    for (std::size_t i = 0; i < triples.size(); i += 3)
        means.push_back(std::complex(triples[i], triples[i + 1]) / std::max(1.0, triples[i + 2]));
    return means;
}

template <class Real>
std::complex<double> global_order(const state_view<const Real>& state, std::size_t nodes,
                                  phase_selection which, const peers* ranks) {
    std::complex<double> mean;
    together(ranks, [&] {
        const component_reader<Real> phases(state, nodes, which.component);
        const std::complex<double> sum = sum_on_circle(
            0, nodes, which.harmonic, [&](std::size_t slot) { return phases.in_slot(slot); });
        mean = means_of({sum.real(), sum.imag(), to_double(nodes)}, ranks)[0];
    });
    return mean;
}

} // namespace detail

/// r exp(i psi), the mean of exp(i theta_m); 0 for no nodes. A plain state holds only phases.
template <class State>
std::complex<double> order_parameter(const State& theta, phase_selection which = {}) {
    const auto state = detail::view_of(theta);
    if (state.is_share || state.inner > 0)
        detail::fail("this state does not know its nodes; call order_parameter(network, state)");
    if (state.layout == nullptr)
        return detail::global_order(state, state.size, which, nullptr);
    return detail::global_order(state, state.layout->nodes, which, state.layout->ranks.get());
}

/// The same for a state of any dimension on this network.
template <class State>
std::complex<double> order_parameter(const network& links, const State& x,
                                     phase_selection which = {}) {
    return detail::global_order(detail::view_of(x), links.size(), which,
                                detail::access::data(links)->description->ranks().get());
}

/// The order parameter of each of the network's communities.
template <class State>
std::vector<std::complex<double>> community_order_parameters(const network& links, const State& x,
                                                             phase_selection which = {}) {
    const auto ranks = detail::access::data(links)->description->ranks();
    const auto& offsets = detail::access::offsets(links.communities());
    const detail::node_order& order = *detail::access::order(links.communities());
    std::vector<std::complex<double>> means;
    detail::together(ranks.get(), [&] {
        const detail::component_reader phases(detail::view_of(x), links.size(), which.component);
        std::vector<double> triples;
        for (std::size_t c = 0; c + 1 < offsets.size(); ++c) {
            const std::complex<double> sum =
                detail::sum_on_circle(offsets[c], offsets[c + 1], which.harmonic,
                                      [&](std::size_t i) { return phases(order.node_at(i)); });
            triples.insert(triples.end(), {sum.real(), sum.imag(),
                                           detail::to_double(offsets[c + 1] - offsets[c])});
        }
        means = detail::means_of(std::move(triples), ranks.get());
    });
    return means;
}

} // namespace cia_odeint

#endif
