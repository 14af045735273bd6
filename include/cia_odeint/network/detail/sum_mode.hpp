#ifndef CIA_ODEINT_NETWORK_DETAIL_SUM_MODE_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SUM_MODE_HPP

namespace cia_odeint::detail {

/// Whether a product adds to the sums that it is given, or replaces them.
enum class sum_mode { add, assign };

} // namespace cia_odeint::detail

#endif
