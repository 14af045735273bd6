#ifndef CIA_ODEINT_COUPLING_DETAIL_GRAPH_RADIAL_PARTS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_GRAPH_RADIAL_PARTS_HPP

#include <cia_odeint/coupling/detail/graph/graph_expansion.hpp>
#include <cia_odeint/coupling/detail/graph/graph_kernel.hpp>
#include <cia_odeint/coupling/detail/graph/radial_terms.hpp>
#include <cia_odeint/coupling/detail/kernel/swarm_method.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// One term phi h of a sum, with all that its part of a coupling needs.
struct radial_term {
    expression kernel;  ///< Of the squared distance,
    expression of_ends; ///< and the same of the two ends.
    std::vector<radial_terms::axis> axes;
    expression h;
    expression open_h;              ///< Without its wraps,
    std::optional<separated> split; ///< and its features, if they suit a swarm.

    radial_term(graph& g, const radial_terms& all, expression phi, expression factor)
        : kernel(phi), of_ends(all.of_ends(phi)), axes(all.axes), h(factor),
          open_h(all.unwrapped(h).value_or(graph::none)) {
        if (open_h != graph::none)
            split = separate(g, open_h);
        if (split && split->degree > 1)
            split.reset();
    }

    /// Whether it can be summed faster than link by link.
    bool gains(graph& g) const {
        return split ||
               kernel_profile(std::make_shared<graph_kernel>(g, kernel)).reach(1e9) < HUGE_VAL;
    }

    bool goes_with(const radial_term& other) const {
        return of_ends == other.of_ends && split.has_value() == other.split.has_value();
    }
};

/// For terms that go with each other. It has an output for each.
template <class Real>
coupling_part<Real> radial_part(graph& g, const std::vector<radial_term>& terms, double tolerance) {
    std::vector<expression> roots;
    std::vector<expression> factors;
    std::vector<separated> splits;
    for (const radial_term& one : terms) {
        roots.push_back(g.times(one.of_ends, one.h));
        factors.push_back(one.open_h);
        splits.push_back(one.split.value_or(separated()));
    }
    coupling_part<Real> part = link_part<Real>(g, roots);
    const input_rows inputs(g, roots);
    part.sizes = sizes_of<Real>(g, roots);
    swarm_space space;
    for (const radial_terms::axis& one : terms[0].axes) {
        space.periods.at(space.axes.size()) = one.period;
        space.axes.push_back(inputs.row_of({leaf::own, one.input}));
    }
    swarm_factor<Real> factor;
    if (terms[0].split) {
        factor.part = exact_part<Real>(g, factors, splits);
        for (const std::size_t index : input_rows(g, factors).indices)
            factor.rows.push_back(inputs.row_of({leaf::own, index}));
    }
    part.report.rank = factor.part.report.rank;
    add_swarm_method(part, std::move(space), std::make_shared<graph_kernel>(g, terms[0].kernel),
                     std::move(factor), tolerance);
    return part;
}

} // namespace cia_odeint::detail

#endif
