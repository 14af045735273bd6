#ifndef CIA_ODEINT_COUPLING_IMPL_ALIGNMENT_IPP
#define CIA_ODEINT_COUPLING_IMPL_ALIGNMENT_IPP

#include <cia_odeint/coupling/alignment.hpp>
#include <cia_odeint/coupling/detail/kernel/alignment_function.hpp>
#include <cia_odeint/coupling/detail/kernel/chebyshev_boxes.hpp>
#include <cia_odeint/coupling/detail/kernel/fourier_boxes.hpp>

#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>

namespace cia_odeint::detail {

template <class Real>
coupling<Real> kernel_alignment(std::size_t dimension,
                                const std::shared_ptr<const radial_kernel>& kernel,
                                const kernel_expansion& expansion) {
    if (dimension < 1 || dimension > 3)
        fail("a flock has 1, 2 or 3 dimensions, but this one has ", dimension);
    require_reachable<Real>(expansion.tolerance);
    require_finite((*kernel)(0), "the kernel at the distance 0");

    coupling_part<Real> part;
    part.inputs = first_inputs(2 * dimension);
    part.outputs = first_components(dimension, dimension);
    part.pairs = std::make_shared<alignment_function<Real>>(kernel, dimension);
    if (const auto& box = expansion.fourier) {
        const auto series =
            std::make_shared<fourier_boxes<Real>>(kernel, dimension, box->reach, box->order);
        part.report = {box->order, 0, series->error()};
        part.blocks = series;
        if (kernel->is_users())
            part.witnesses.emplace_back([kernel, reach = box->reach](random_stream& random) {
                return (*kernel)(std::pow(reach * random.uniform() * random.uniform(), 2));
            });
    } else {
        part.report.error = expansion.tolerance;
        part.blocks =
            std::make_shared<chebyshev_boxes<Real>>(kernel, dimension, expansion.tolerance);
    }
    return to_coupling(std::move(part));
}

template <class Real>
coupling<Real> alignment_of(std::size_t dimension, const power_law& phi,
                            const kernel_expansion& expansion) {
    return kernel_alignment<Real>(
        dimension, std::make_shared<power_law_kernel>(phi.sigma, phi.beta), expansion);
}

template <class Real>
coupling<Real> alignment_of(std::size_t dimension, const kernel_values& phi,
                            const kernel_expansion& expansion) {
    return kernel_alignment<Real>(dimension, std::make_shared<callable_kernel>(phi), expansion);
}

} // namespace cia_odeint::detail

#endif
