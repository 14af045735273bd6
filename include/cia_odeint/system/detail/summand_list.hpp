#ifndef CIA_ODEINT_SYSTEM_DETAIL_SUMMAND_LIST_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_SUMMAND_LIST_HPP

#include <memory>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
struct summand;

template <class Real>
using summand_list = std::vector<std::shared_ptr<const summand<Real>>>;

} // namespace cia_odeint::detail

#endif
