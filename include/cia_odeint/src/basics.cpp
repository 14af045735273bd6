// Threads, rows, noise and the sparse product.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/detail/impl/link_rows.ipp>
#include <cia_odeint/detail/impl/magnitude.ipp>
#include <cia_odeint/detail/impl/normal_noise.ipp>
#include <cia_odeint/detail/impl/parallel.ipp>
#include <cia_odeint/detail/impl/row_matrix.ipp>
#include <cia_odeint/network/detail/sparse/impl/sparse_matrix.ipp>

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define CIA_ODEINT_INSTANTIATE(Real)                                                               \
    template bool detail::all_finite(const Real*, std::size_t);                                    \
    template Real detail::largest_magnitude(const Real*, std::size_t);                             \
    template void detail::sparse_matrix::multiply(std::size_t, std::size_t, const Real*, Real*,    \
                                                  detail::sum_mode) const;
// NOLINTEND(bugprone-macro-parentheses)

namespace cia_odeint {
CIA_ODEINT_FOR_EACH_REAL(CIA_ODEINT_INSTANTIATE)
} // namespace cia_odeint

#undef CIA_ODEINT_INSTANTIATE
