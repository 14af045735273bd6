// The exact couplings.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/coupling/detail/impl/source_couplings.ipp>
#include <cia_odeint/coupling/impl/bounded_confidence.ipp>
#include <cia_odeint/coupling/impl/coupling.ipp>
#include <cia_odeint/coupling/impl/fourier_difference.ipp>
#include <cia_odeint/coupling/impl/higher_order.ipp>
#include <cia_odeint/coupling/impl/polynomial_difference.ipp>

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define CIA_ODEINT_INSTANTIATE(Real)                                                               \
    template coupling<Real> bounded_confidence_coupling(double);                                   \
    template coupling<Real> fourier_difference_coupling(const fourier_series&);                    \
    template coupling<Real> higher_order_coupling(const std::vector<int>&);                        \
    template coupling<Real> polynomial_difference_coupling(const std::vector<double>&,             \
                                                           std::size_t);                           \
    template coupling<Real> sine_coupling(double);                                                 \
    template coupling<Real> detail::identity_coupling();                                           \
    template coupling<Real> detail::tanh_coupling();                                               \
    template std::shared_ptr<const detail::expansion<Real>> detail::harmonic_features(             \
        const fourier_series&, bool);                                                              \
    template std::shared_ptr<const detail::pair_function<Real>> detail::series_size(               \
        const fourier_series&);                                                                    \
    template detail::coupling_part<Real> detail::multiply(coupling_part<Real>, coupling_part<Real>);
// NOLINTEND(bugprone-macro-parentheses)

namespace cia_odeint {
CIA_ODEINT_FOR_EACH_REAL(CIA_ODEINT_INSTANTIATE)
} // namespace cia_odeint

#undef CIA_ODEINT_INSTANTIATE
