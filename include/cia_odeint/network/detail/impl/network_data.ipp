#ifndef CIA_ODEINT_NETWORK_DETAIL_IMPL_NETWORK_DATA_IPP
#define CIA_ODEINT_NETWORK_DETAIL_IMPL_NETWORK_DATA_IPP

#include <cia_odeint/network/detail/in_strength.hpp>
#include <cia_odeint/network/detail/network_data.hpp>

#include <mutex>
#include <vector>

namespace cia_odeint::detail {

CIA_ODEINT_INLINE const std::vector<double>& network_data::in_strength() const {
    const std::lock_guard<std::mutex> lock(strength_mutex_);
    if (!strengths_)
        strengths_ = find_strengths_ ? find_strengths_() : in_strengths(description);
    return *strengths_;
}

} // namespace cia_odeint::detail

#endif
