// Fitted couplings and series.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/coupling/impl/fit.ipp>
#include <cia_odeint/coupling/impl/series.ipp>

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define CIA_ODEINT_INSTANTIATE(Real)                                                               \
    template void detail::add_fit(coupling_part<Real>&, const sampled_function&,                   \
                                  const std::vector<axis>&, const accuracy&, outside, bool);       \
    template std::shared_ptr<const detail::expansion_family<Real>> detail::polynomial_features(    \
        matrix_view, double);
// NOLINTEND(bugprone-macro-parentheses)

namespace cia_odeint {
CIA_ODEINT_FOR_EACH_REAL(CIA_ODEINT_INSTANTIATE)
} // namespace cia_odeint

#undef CIA_ODEINT_INSTANTIATE
