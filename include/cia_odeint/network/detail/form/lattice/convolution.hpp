#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_CONVOLUTION_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LATTICE_CONVOLUTION_HPP

#include <cstddef>

namespace cia_odeint::detail {

/// Multiplies tables of doubles by a lattice's matrix, and keeps the memory for that.
class convolution {
public:
    virtual ~convolution() = default;

    /// Both tables have a row of `lanes` numbers for each node. It overwrites `sums`.
    virtual void multiply(const double* rows, std::size_t lanes, double* sums,
                          std::size_t threads) = 0;
};

} // namespace cia_odeint::detail

#endif
