#ifndef CIA_ODEINT_SYSTEM_DETAIL_WANTED_RESULT_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_WANTED_RESULT_HPP

namespace cia_odeint::detail {

/// What a call of a system computes. The derivative by the time needs a direction of zeros.
enum class wanted_result { derivative, jacobian_product, time_derivative };

} // namespace cia_odeint::detail

#endif
