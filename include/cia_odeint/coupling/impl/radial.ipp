#ifndef CIA_ODEINT_COUPLING_IMPL_RADIAL_IPP
#define CIA_ODEINT_COUPLING_IMPL_RADIAL_IPP

#include <cia_odeint/coupling/detail/kernel/radial_function.hpp>
#include <cia_odeint/coupling/detail/kernel/swarm_method.hpp>
#include <cia_odeint/coupling/radial.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

inline std::shared_ptr<const radial_kernel> kernel_of(const given_kernel& phi) {
    if (phi.values)
        return std::make_shared<callable_kernel>(phi.values);
    return std::make_shared<power_law_kernel>(phi.law.sigma, phi.law.beta);
}

template <class Real>
coupling<Real> radial_of(const space& where, const given_kernel& phi, const coupling<Real>& h,
                         double tolerance) {
    swarm_space geometry{first_components(where.dimension())};
    std::copy(where.periods().begin(), where.periods().end(), geometry.periods.begin());
    const std::shared_ptr<const radial_kernel> kernel = kernel_of(phi);
    std::vector<coupling_part<Real>> parts;
    for (const coupling_part<Real>& inner : access::data(h)) {
        if (!inner.pairs)
            fail("only a pairwise coupling can be multiplied by a kernel");
        coupling_part<Real> part = inner;
        part.inputs = first_inputs(where.dimension());
        part.features = nullptr;
        part.sizes = nullptr;
        part.method.clear();
        swarm_factor<Real> factor{inner, {}};
        for (const node_input& input : inner.inputs) {
            factor.rows.push_back(static_cast<std::size_t>(
                std::find(part.inputs.begin(), part.inputs.end(), input) - part.inputs.begin()));
            if (factor.rows.back() == part.inputs.size())
                part.inputs.push_back(input);
        }
        part.pairs = std::make_shared<radial_function<Real>>(geometry, kernel, factor);
        add_swarm_method(part, geometry, kernel, std::move(factor),
                         accuracy(tolerance).tolerance());
        parts.push_back(std::move(part));
    }
    return access::make<coupling<Real>>(std::move(parts));
}

} // namespace cia_odeint::detail

#endif
