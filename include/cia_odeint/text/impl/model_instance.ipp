#ifndef CIA_ODEINT_TEXT_IMPL_MODEL_INSTANCE_IPP
#define CIA_ODEINT_TEXT_IMPL_MODEL_INSTANCE_IPP

#include <cia_odeint/text/detail/angles.hpp>
#include <cia_odeint/text/detail/equations.hpp>
#include <cia_odeint/text/detail/model_observer.hpp>
#include <cia_odeint/text/detail/model_values.hpp>
#include <cia_odeint/text/detail/time_dependence.hpp>
#include <cia_odeint/text/model_instance.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint {

namespace detail {

/// The lowest and the highest of the nodes' values; 0 if there are no nodes.
inline std::pair<double, double> range_of(const std::vector<double>& values,
                                          const distribution& scope) {
    std::array<double, 2> ends{-HUGE_VAL, -HUGE_VAL};
    for (const double value : values)
        ends = {std::max(ends[0], -value), std::max(ends[1], value)};
    scope.max(ends.data(), ends.size());
    return -ends[0] <= ends[1] ? std::pair(-ends[0], ends[1]) : std::pair(0.0, 0.0);
}

template <class Real>
instance_data<Real> instantiate(const text_model& model, const network& links,
                                const instance_options& options) {
    const model_data& data = *access::data(model);
    const model_syntax& syntax = *data.syntax;
    const distribution& scope = distribution_of(links);
    const std::size_t dimension = syntax.states.size();
    std::optional<instance_data<Real>> result;
    scope.together([&] {
        if (data.reads_lengths && !options.lengths)
            fail(syntax.source->name, " reads the links' length, but no lengths are given");
        const double tolerance =
            options.tolerance == 0 ? 0 : accuracy(options.tolerance).tolerance();
        model_values values(data, model_values::for_nodes{links.size(), scope, options.seed});
        check_values(syntax, values);
        std::vector<model_values::value> starts;
        std::vector<bool> is_phase;
        for (const std::size_t index : syntax.states) {
            const declaration& state = syntax.declarations[index];
            starts.push_back(values.of(state, state.name));
            is_phase.push_back(state.kind == declaration::phase);
        }
        const auto initial = [starts, dimension, nodes = links.size()] {
            std::vector<Real> state(nodes * dimension);
            for (std::size_t c = 0; c < dimension; ++c) {
                std::size_t at = c;
                for (const double value : starts[c].for_each(nodes))
                    state[std::exchange(at, at + dimension)] = static_cast<Real>(value);
            }
            return state;
        };

        expander in(syntax, values);
        const model_equations equations(syntax, in);
        mark_angles(in, equations.derivatives, is_phase);
        const auto range = [&](const node_input& input) {
            return range_of(input.values() == nullptr
                                ? starts[input.component()].for_each(links.size())
                                : *input.values(),
                            scope);
        };
        const system_builder<Real> systems(in, links, is_phase,
                                           {tolerance, range, options.delays_as_in_1_1},
                                           options.method, options.lengths);
        const auto is_zero = [&](expression e) { return in.g.is(e, 0); };
        std::vector<expression> stepped = equations.derivatives;
        stepped.insert(stepped.end(), equations.noises.begin(), equations.noises.end());
        const auto timing = std::make_shared<time_dependence>(in, stepped);
        const auto reset_timing = std::make_shared<time_dependence>(
            in, equations.resets, time_dependence::watch::comparisons);
        const auto observed_timing = std::make_shared<time_dependence>(in, equations.observables);
        result = {systems.build(equations.derivatives),
                  systems.build(equations.noises),
                  systems.build(equations.resets),
                  !std::all_of(equations.noises.begin(), equations.noises.end(), is_zero),
                  !syntax.resets.empty(),
                  options.seed,
                  initial,
                  model_observer<Real>(in, equations.observables, systems, dimension),
                  timing,
                  reset_timing,
                  observed_timing};
    });
    return std::move(*result);
}

} // namespace detail

CIA_ODEINT_INLINE std::vector<double> node_values(const text_model& model, const std::string& name,
                                                  const network& links, std::uint64_t seed) {
    const detail::model_data& data = *detail::access::data(model);
    const detail::declaration& wanted = detail::quantity_named(*data.syntax, name);
    detail::model_values values(
        data, detail::model_values::for_nodes{links.size(), detail::distribution_of(links), seed});
    return values.of(wanted, wanted.name).for_each(links.size());
}

} // namespace cia_odeint

#endif
