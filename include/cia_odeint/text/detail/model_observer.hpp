#ifndef CIA_ODEINT_TEXT_DETAIL_MODEL_OBSERVER_HPP
#define CIA_ODEINT_TEXT_DETAIL_MODEL_OBSERVER_HPP

#include <cia_odeint/observe/detail/component_reader.hpp>
#include <cia_odeint/text/detail/over_nodes.hpp>
#include <cia_odeint/text/detail/system_builder.hpp>

#include <algorithm>
#include <cstddef>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Computes what a model observes: first the sums that it needs, then the averages, the inner ones
/// first, and then the rest.
template <class Real>
class model_observer {
public:
    model_observer(expander& in, const std::vector<expression>& roots,
                   const system_builder<Real>& systems, std::size_t dimension) {
        graph& g = in.g;
        std::vector<expression> averaged;
        for (const reduction& one : in.averages) {
            averaged.push_back(one.summand);
            averages_.emplace_back(g, std::vector{one.summand});
        }
        for (const expression root : roots)
            results_.emplace_back(g, std::vector{root});
        for (const expression e : g.needed_by(averaged))
            if (const graph::node n = g[e]; n.op == operation::leaf && n.source.kind == leaf::sum) {
                std::vector<expression> first(dimension, g.constant(0));
                first[0] = e;
                sums_.emplace(n.source.index, systems.build(first));
            }
        inputs_ = g.inputs;
    }

    std::vector<double> operator()(const state_view<const Real>& x, const state_layout& layout,
                                   double t) const {
        const std::size_t nodes = layout.nodes;
        const auto column = [nodes](const state_view<const Real>& state, std::size_t c) {
            const component_reader<Real> read(state, nodes, c);
            std::vector<double> values(nodes);
            for (std::size_t node = 0; node < nodes; ++node)
                values[node] = read(node);
            return values;
        };
        std::vector<std::vector<double>> states;
        std::vector<Real> flat(sums_.empty() ? 0 : x.size);
        layout.scope->together([&] {
            if (x.size != layout.size())
                fail("the model needs ", layout.size(), " values, but the state has ", x.size);
            for (std::size_t c = 0; c < layout.dimension(); ++c)
                states.push_back(column(x, c));
        });
        for (std::size_t i = 0; i < flat.size(); ++i)
            flat[i] = static_cast<Real>(states[i % states.size()][i / states.size()]);
        std::map<std::size_t, std::vector<double>> sums;
        for (const auto& [index, system] : sums_) {
            network_state<Real> result = make_state(system);
            system(make_state(system, flat), result, t);
            sums[index] = column(view_of(std::as_const(result)), 0);
        }
        std::vector<double> averages;
        const auto numbers_of = [&](const leaf& source) -> node_numbers {
            if (source.kind != leaf::own)
                return {source.kind == leaf::sum ? sums.at(source.index).data()
                                                 : &averages.at(source.index),
                        source.kind != leaf::sum};
            const node_input& input = inputs_[source.index];
            return {input.is_time()    ? &t
                    : input.is_state() ? states[input.component()].data()
                                       : input.values()->data(),
                    input.is_time()};
        };
        for (const program& code : averages_) {
            const std::vector<double> values = over_nodes(code, nodes, numbers_of);
            const double total = layout.total_of([&] {
                return static_cast<double>(std::accumulate(values.begin(), values.end(), 0.0L));
            });
            averages.push_back(total /
                               to_double(std::max<std::size_t>(1, layout.scope->total(nodes))));
        }
        std::vector<double> results;
        results.reserve(results_.size());
        for (const program& code : results_)
            results.push_back(over_nodes(code, 1, numbers_of)[0]);
        return results;
    }

private:
    std::vector<node_input> inputs_;
    std::map<std::size_t, network_system<Real>> sums_;
    std::vector<program> averages_;
    std::vector<program> results_;
};

} // namespace cia_odeint::detail

#endif
