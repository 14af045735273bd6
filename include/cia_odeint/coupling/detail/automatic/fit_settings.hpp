#ifndef CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_FIT_SETTINGS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_AUTOMATIC_FIT_SETTINGS_HPP

#include <cia_odeint/coupling/detail/graph/scalar_function.hpp>

#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// How the parts that do not split are fitted.
struct fit_settings {
    double tolerance = 0; ///< At 0 nothing is.
    /// The lowest and the highest value that an input starts with.
    std::function<std::pair<double, double>(const node_input&)> range_of;
    bool is_released = false; ///< Whether to fit as `released_fit` does.
};

/// Empty if a fit of the expression is worth a try; otherwise the reason.
inline std::string why_not_smooth(const graph& g, expression root) {
    const std::vector<expression> parts = g.needed_by({root});
    for (const expression e : parts) {
        const graph::node n = g[e];
        if (n.op == operation::abs || (n.op >= operation::wrap && n.op <= operation::select))
            return "it has a kink or a jump";
        if (n.op == operation::leaf && n.source.kind <= leaf::sender &&
            g.inputs[n.source.index].is_time())
            return "what does not split reads the time";
    }
    return parts.size() > scalar_function::largest ? "what does not split is too long to fit" : "";
}

} // namespace cia_odeint::detail

#endif
