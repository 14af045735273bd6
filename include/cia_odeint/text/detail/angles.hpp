#ifndef CIA_ODEINT_TEXT_DETAIL_ANGLES_HPP
#define CIA_ODEINT_TEXT_DETAIL_ANGLES_HPP

#include <cia_odeint/text/detail/expander.hpp>

#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Marks the components that the equations read only within sines and cosines, as phases in cycles
/// or degrees are. Such a value winds up, and its size says nothing of the error that it can bear.
inline void mark_angles(const expander& in, std::vector<expression> roots,
                        std::vector<bool>& is_angle) {
    const graph& g = in.g;
    for (const expression e : g.needed_by(roots))
        if (g[e].op == operation::leaf && g[e].source.kind == leaf::sum)
            roots.push_back(in.sums[g[e].source.index].summand);
    const std::vector<expression> parts = g.needed_by(roots);
    std::vector<bool> is_exposed(g.size()); // On a path from a root that passes no sine.
    for (const expression root : roots)
        is_exposed[root] = true;
    std::vector<bool> is_read(is_angle.size());
    std::vector<bool> is_read_plainly(is_angle.size());
    for (auto e = parts.rbegin(); e != parts.rend(); ++e) {
        const graph::node n = g[*e];
        for (std::size_t k = 0; k < arity(n.op); ++k)
            if (is_exposed[*e] && n.op != operation::sin && n.op != operation::cos)
                is_exposed[n.operands[k]] = true;
        if (n.op != operation::leaf || n.source.kind > leaf::sender)
            continue;
        if (const node_input& input = g.inputs[n.source.index];
            input.is_state() || input.is_past()) {
            is_read[input.component()] = true;
            is_read_plainly[input.component()] =
                is_read_plainly[input.component()] || is_exposed[*e];
        }
    }
    for (std::size_t c = 0; c < is_angle.size(); ++c)
        is_angle[c] = is_angle[c] || (is_read[c] && !is_read_plainly[c]);
}

} // namespace cia_odeint::detail

#endif
