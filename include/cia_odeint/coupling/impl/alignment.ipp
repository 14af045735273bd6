#ifndef CIA_ODEINT_COUPLING_IMPL_ALIGNMENT_IPP
#define CIA_ODEINT_COUPLING_IMPL_ALIGNMENT_IPP

#include <cia_odeint/coupling/alignment.hpp>
#include <cia_odeint/coupling/detail/kernel/alignment_function.hpp>
#include <cia_odeint/coupling/detail/kernel/fourier_boxes.hpp>
#include <cia_odeint/coupling/impl/radial.ipp>
#include <cia_odeint/coupling/polynomial_difference.hpp>

#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>

namespace cia_odeint::detail {

template <class Real>
coupling<Real> alignment_of(std::size_t dimension, const given_kernel& phi,
                            const kernel_expansion& expansion) {
    const swarm_space open{first_components(space(dimension).dimension())};
    const std::shared_ptr<const radial_kernel> kernel = kernel_of(phi);
    const component_list velocity = first_components(dimension, dimension);
    const coupling<Real> difference = polynomial_difference_coupling<Real>({0, 1}, dimension);
    const swarm_factor<Real> factor{access::data(difference)[0], velocity};

    coupling_part<Real> part;
    part.inputs = first_inputs(2 * dimension);
    part.outputs = velocity;
    part.pairs = std::make_shared<alignment_function<Real>>(open, kernel, factor);
    if (const auto& box = expansion.fourier) {
        require_finite((*kernel)(0), "the kernel at the distance 0");
        const auto series =
            std::make_shared<fourier_boxes>(kernel, dimension, box->reach, box->order);
        part.has_named_fit = true;
        part.report = {box->order, 0, series->error()};
        part.blocks = std::make_shared<swarm_method<Real>>(
            open, std::make_shared<kernel_profile>(kernel), factor, series);
        if (kernel->is_users())
            part.witnesses.emplace_back([kernel, reach = box->reach](random_stream& random) {
                return (*kernel)(std::pow(reach * random.uniform() * random.uniform(), 2));
            });
    } else {
        add_swarm_method(part, open, kernel, factor, expansion.tolerance);
    }
    return to_coupling(std::move(part));
}

} // namespace cia_odeint::detail

#endif
