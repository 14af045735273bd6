#ifndef CIA_ODEINT_TEXT_DETAIL_SYSTEM_BUILDER_HPP
#define CIA_ODEINT_TEXT_DETAIL_SYSTEM_BUILDER_HPP

#include <cia_odeint/coupling/detail/graph/graph_parts.hpp>
#include <cia_odeint/system/detail/graph_node_function.hpp>
#include <cia_odeint/system/network_system.hpp>
#include <cia_odeint/text/detail/expander.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Makes systems of a model's expressions, each with just the sums that it needs.
template <class Real>
class system_builder {
public:
    system_builder(expander& in, const network& links, std::vector<bool> is_phase,
                   fit_settings fits, summation method)
        : in_(in), links_(links), is_phase_(std::move(is_phase)), fits_(std::move(fits)),
          method_(method) {}

    /// Its derivative is the roots.
    network_system<Real> build(std::vector<expression> roots) const {
        graph& g = in_.g;
        const std::vector<expression> parts = g.needed_by(roots);
        std::vector<expression> leaves; // In the order in which the dynamics get them.
        std::vector<term<Real>> terms;
        for (const bool is_mean : {false, true}) {
            const std::size_t first = leaves.size();
            graph_parts<Real> coupled(g, fits_);
            for (const expression e : parts) {
                const graph::node n = g[e];
                if (n.op != operation::leaf || n.source.kind != leaf::sum ||
                    in_.sums[n.source.index].is_mean != is_mean)
                    continue;
                const reduction& sum = in_.sums[n.source.index];
                coupled.add(sum.summand, leaves.size() - first,
                            message(sum.place.text(), " on line ", sum.place.line()));
                leaves.push_back(e);
            }
            if (leaves.size() > first)
                terms.push_back(couple(links_, access::make<coupling<Real>>(coupled.finish()), 1.0,
                                       is_mean ? normalisation::in_strength : normalisation::none,
                                       method_));
        }
        roots = g.rewritten(roots, [&](expression e) {
            const auto index = static_cast<std::size_t>(std::find(leaves.begin(), leaves.end(), e) -
                                                        leaves.begin());
            return index < leaves.size() ? g.of({leaf::sum, index}) : graph::none;
        });
        const dynamics_data<Real> own{std::make_shared<graph_node_function<Real>>(g, roots),
                                      is_phase_, leaves.size()};
        return system_of(&links_, access::make<dynamics<Real>>(own), terms);
    }

private:
    expander& in_;
    const network& links_;
    std::vector<bool> is_phase_;
    fit_settings fits_;
    summation method_;
};

} // namespace cia_odeint::detail

#endif
