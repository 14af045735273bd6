#ifndef CIA_ODEINT_COUPLING_IMPL_COUPLING_IPP
#define CIA_ODEINT_COUPLING_IMPL_COUPLING_IPP

#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/coupling/detail/product.hpp>

#include <algorithm>
#include <memory>
#include <utility>

namespace cia_odeint::detail {

template <class Real>
coupling_part<Real> multiply(coupling_part<Real> first, coupling_part<Real> second) {
    if (!first.pairs || !second.pairs)
        fail("only pairwise couplings can be multiplied");
    if (first.outputs.size() > 1)
        std::swap(first, second);
    if (first.outputs.size() > 1)
        fail("one factor of a product must have a single output, but they have ",
             second.outputs.size(), " and ", first.outputs.size());
    const bool both_scalar = second.outputs.size() == 1;
    if (both_scalar && first.placed && second.placed && first.outputs != second.outputs)
        fail("the factors of a product act on components ", first.outputs[0], " and ",
             second.outputs[0], "; give one of them reading() instead of on()");
    coupling_part<Real> product;
    product.inputs = first.inputs;
    product.inputs.insert(product.inputs.end(), second.inputs.begin(), second.inputs.end());
    product.outputs = both_scalar && first.placed ? first.outputs : second.outputs;
    product.arguments = std::max(first.arguments, second.arguments);
    product.scale = first.scale * second.scale;
    product.guards = first.guards;
    product.guards.insert(product.guards.end(), second.guards.begin(), second.guards.end());
    product.placed = first.placed || second.placed;
    product.pairs = std::make_shared<product_function<Real>>(first, second);
    product.tolerance = first.tolerance + second.tolerance;
    product.has_named_fit = first.has_named_fit || second.has_named_fit;
    if (first.sizes || second.sizes) {
        const auto sized = [](coupling_part<Real> factor) {
            factor.pairs = factor.sizes ? factor.sizes : factor.pairs;
            return factor;
        };
        product.sizes = std::make_shared<product_function<Real>>(sized(first), sized(second));
    }
    if (first.features && second.features) {
        product.features = std::make_shared<product_family<Real>>(first, second);
        product.witnesses = first.witnesses;
        product.witnesses.insert(product.witnesses.end(), second.witnesses.begin(),
                                 second.witnesses.end());
        product.report = {std::max(first.report.order, second.report.order),
                          product.features->rank(), first.report.error + second.report.error};
    }
    return product;
}

} // namespace cia_odeint::detail

#endif
