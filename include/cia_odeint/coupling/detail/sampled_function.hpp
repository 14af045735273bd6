#ifndef CIA_ODEINT_COUPLING_DETAIL_SAMPLED_FUNCTION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_SAMPLED_FUNCTION_HPP

#include <cstddef>
#include <functional>

namespace cia_odeint::detail {

/// `g(source, target, values)`, in double precision.
struct sampled_function {
    std::function<void(const double*, const double*, double*)> g;
    std::size_t outputs = 1;
    bool is_exact = false;        ///< It lies in the span of the basis, so a fit needs no check.
    std::size_t max_basis = 2048; ///< The most basis functions that a fit may try.
    std::size_t checks = 500;     ///< The states of which each pair checks the fit; at least 96.
};

} // namespace cia_odeint::detail

#endif
