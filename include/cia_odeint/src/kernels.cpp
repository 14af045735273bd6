// Sums of radial kernels.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/coupling/impl/alignment.ipp>

#define CIA_ODEINT_INSTANTIATE(Real)                                                               \
    template coupling<Real> detail::alignment_of(std::size_t, const given_kernel&,                 \
                                                 const kernel_expansion&);                         \
    template coupling<Real> detail::radial_of(const space&, const given_kernel&,                   \
                                              const coupling<Real>&, double);

namespace cia_odeint {
CIA_ODEINT_FOR_EACH_REAL(CIA_ODEINT_INSTANTIATE)
} // namespace cia_odeint

#undef CIA_ODEINT_INSTANTIATE
