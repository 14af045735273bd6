#ifndef CIA_ODEINT_SYSTEM_SUMMATION_HPP
#define CIA_ODEINT_SYSTEM_SUMMATION_HPP

namespace cia_odeint {

/// How a term is summed.
enum class summation {
    automatic, ///< By the expansion, or link by link wherever the cost model expects a gain.
    expansion, ///< By the expansion wherever the coupling has one.
    direct     ///< Link by link.
};

} // namespace cia_odeint

#endif
