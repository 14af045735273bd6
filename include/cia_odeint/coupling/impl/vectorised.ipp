#ifndef CIA_ODEINT_COUPLING_IMPL_VECTORISED_IPP
#define CIA_ODEINT_COUPLING_IMPL_VECTORISED_IPP

#include <cia_odeint/coupling/detail/graph/graph_parts.hpp>
#include <cia_odeint/coupling/vectorised.hpp>
#include <cia_odeint/expression/detail/tracing.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
coupling<Real> traced_coupling(const traced_function& g, bool splits, double tolerance) {
    if (tolerance != 0)
        tolerance = accuracy(tolerance).tolerance();
    graph all;
    std::vector<expression> ends;
    for (const leaf::kind_type end : {leaf::sender, leaf::own})
        for (std::size_t c = 0; c < g.arguments / 2; ++c)
            ends.push_back(all.input(c, end));
    const std::vector<expression> roots = record(all, g, ends);
    graph_parts<Real> builder(
        all, {tolerance, [](const node_input& /*input*/) { return std::pair(-1.0, 1.0); }});
    for (std::size_t k = 0; splits && k < roots.size(); ++k)
        builder.add(roots[k], k, "");
    std::vector<coupling_part<Real>> parts =
        splits ? builder.finish() : std::vector{link_part<Real>(all, roots)};
    for (coupling_part<Real>& part : parts)
        part.placed = roots.size() > 1; // A part of it is no scalar factor.
    parts[0].guards.emplace_back([g] { return digest_of(g); }, changed_callable);
    parts[0].arguments = g.arguments / 2;
    return access::make<coupling<Real>>(std::move(parts));
}

} // namespace cia_odeint::detail

#endif
