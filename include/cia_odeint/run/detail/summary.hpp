#ifndef CIA_ODEINT_RUN_DETAIL_SUMMARY_HPP
#define CIA_ODEINT_RUN_DETAIL_SUMMARY_HPP

#include <cia_odeint/detail/sincos.hpp>
#include <cia_odeint/observe/detail/largest_communities.hpp>
#include <cia_odeint/run/detail/named.hpp>
#include <cia_odeint/run/run_system.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Adds one under a name that is free. Those before it keep theirs.
inline void add_observable(run_system& system, observable one) {
    while (find_named(system.observables, one.name) != nullptr)
        one.name += "_";
    system.observables.push_back(std::move(one));
}

/// Appends the values of further observables.
inline void also_observe(run_system& system, decltype(run_system::observe) more) {
    if (!system.observe) {
        system.observe = std::move(more);
        return;
    }
    system.observe = [first = std::move(system.observe), more = std::move(more)](
                         const run_state& x, double t, std::vector<double>& values) {
        first(x, t, values);
        more(x, t, values);
    };
}

/// Means over all nodes, and over a few communities. A study takes them at every step, so all come
/// from one pass on vector instructions.
class group_means {
public:
    static constexpr std::size_t most = 7; ///< Groups, with that of all nodes.

    /// The groups are these of the network's communities. It may be null if there are none.
    group_means(const state_layout& layout, const network* links,
                const std::vector<std::size_t>& communities)
        : counts_(1 + communities.size()) {
        counts_[0] = to_double(layout.nodes);
        groups_.resize(communities.empty() ? 0 : round_up(layout.nodes, tile_size));
        for (std::size_t g = 1; links != nullptr && g < counts_.size(); ++g)
            for (const std::size_t node : links->communities().members(communities[g - 1])) {
                groups_[layout.order->position_of(node)] = to_double(g);
                ++counts_[g];
            }
        layout.scope->together([&] { layout.scope->sum(counts_.data(), counts_.size()); });
    }

    /// `features(vector)` gives two numbers for each value of the component. The result has the
    /// means of both for all nodes, and then for each of the first `groups` - 1 communities.
    template <class Features>
    std::array<double, 2 * most> operator()(const run_state& x, std::size_t component,
                                            std::size_t groups, Features features) const {
        using vector = batch<double>;
        const state_view<const double> view = view_of(x);
        const std::size_t nodes = x.node_count();
        const std::size_t width = x.dimension();
        std::array<double, 2 * most> means{};
        for (std::size_t first = 0; first < nodes; first += tile_size) {
            const std::size_t count = std::min(tile_size, nodes - first);
            const std::size_t padded = round_up(count, vector::size);
            std::array<std::array<double, tile_size>, 2> rows;
            for (std::size_t i = 0; i < count; ++i)
                rows[0][i] = view.values[(first + i) * width + component];
            std::fill(rows[0].data() + count, rows[0].data() + padded, 0.0);
            for (std::size_t i = 0; i < padded; i += vector::size) {
                const auto [one, other] = features(vector::load_unaligned(&rows[0][i]));
                one.store_unaligned(&rows[0][i]);
                other.store_unaligned(&rows[1][i]);
            }
            for (std::size_t k = 0; k < 2; ++k) {
                std::fill(rows[k].data() + count, rows[k].data() + padded, 0.0);
                for (std::size_t g = 0; g < groups; ++g)
                    means[2 * g + k] += sum_of_group(rows[k].data(), first, padded, g);
            }
        }
        view.layout->scope->together([&] { view.layout->scope->sum(means.data(), 2 * groups); });
        for (std::size_t k = 0; k < 2 * groups; ++k)
            means[k] /= std::max(1.0, counts_[k / 2]);
        return means;
    }

    std::size_t groups() const { return counts_.size(); }

    /// The mean squared distance of a component from its mean.
    double variance(const run_state& x, std::size_t component, double mean) const {
        return (*this)(x, component, 1, [mean](auto value) {
            return std::pair((value - mean) * (value - mean), value);
        })[0];
    }

    auto plain(const run_state& x, std::size_t component, std::size_t count) const {
        return (*this)(x, component, count, [](auto value) { return std::pair(value, value); });
    }

private:
    double sum_of_group(const double* row, std::size_t first, std::size_t count,
                        std::size_t g) const {
        using vector = batch<double>;
        vector sum(0.0);
        for (std::size_t i = 0; i < count; i += vector::size) {
            const vector value = vector::load_unaligned(row + i);
            sum += g == 0 ? value
                          : xsimd::select(vector::load_unaligned(&groups_[first + i]) ==
                                              vector(to_double(g)),
                                          value, vector(0.0));
        }
        return sum_of_lanes<double>(sum);
    }

    std::vector<double> groups_; // Of each slot; 0 for none.
    std::vector<double> counts_;
};

/// Observes the first component: of a phase its order parameter, and else its mean and its spread.
/// With a network, the first of those is also taken for its largest communities, which go by these
/// names or else by their numbers.
inline void observe_first_component(run_system& system, bool is_phase, const network* links,
                                    const std::vector<std::string>& names) {
    const state_layout& layout = layout_of(system.drift);
    const std::vector<std::size_t> communities =
        links != nullptr
            ? largest_communities(links->communities(), group_means::most - 1, *layout.scope)
            : std::vector<std::size_t>();
    if (!names.empty() && links != nullptr &&
        names.size() != links->communities().community_count())
        fail("there are ", names.size(), " names for ", links->communities().community_count(),
             " communities");
    const auto means = std::make_shared<const group_means>(layout, links, communities);
    const std::string& first = system.components[0];
    const std::string quantity = is_phase ? "r" : "mean_" + first;
    const std::string title = is_phase ? "Order parameter" : "Mean of " + first;
    add_observable(system, {quantity, quantity, title});
    for (const std::size_t c : communities)
        add_observable(system,
                       {quantity + "_community_" + (names.empty() ? std::to_string(c) : names[c]),
                        quantity, title, c});
    if (is_phase)
        return also_observe(
            system, [means](const run_state& x, double, std::vector<double>& values) {
                const auto parts = (*means)(x, 0, means->groups(), [](auto theta) {
                    const auto z = unit_circle(theta);
                    return std::pair(z.re, z.im);
                });
                for (std::size_t k = 0; k < 2 * means->groups(); k += 2)
                    values.push_back(std::sqrt(parts[k] * parts[k] + parts[k + 1] * parts[k + 1]));
            });
    add_observable(system,
                   {"spread_" + first, "spread_" + first, "Standard deviation of " + first});
    also_observe(system, [means](const run_state& x, double, std::vector<double>& values) {
        const auto parts = means->plain(x, 0, means->groups());
        for (std::size_t g = 0; g < means->groups(); ++g)
            values.push_back(parts[2 * g]);
        values.push_back(std::sqrt(means->variance(x, 0, parts[0])));
    });
}

/// Observes how far the velocities and the positions lie from their means.
inline void observe_flock(run_system& system) {
    add_observable(system, {"velocity_spread", "velocity_spread", "Spread of the velocities"});
    add_observable(system, {"position_spread", "position_spread", "Spread of the positions"});
    also_observe(system, [means = group_means(layout_of(system.drift), nullptr, {})](
                             const run_state& x, double, std::vector<double>& values) {
        const std::size_t half = x.dimension() / 2;
        for (const std::size_t first : {half, std::size_t{0}}) {
            double variance = 0;
            for (std::size_t c = first; c < first + half; ++c)
                variance += means.variance(x, c, means.plain(x, c, 1)[0]);
            values.push_back(std::sqrt(variance));
        }
    });
}

} // namespace cia_odeint::detail

#endif
