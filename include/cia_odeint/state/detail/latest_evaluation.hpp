#ifndef CIA_ODEINT_STATE_DETAIL_LATEST_EVALUATION_HPP
#define CIA_ODEINT_STATE_DETAIL_LATEST_EVALUATION_HPP

#include <boost/config.hpp>

#include <cmath>
#include <cstddef>

namespace cia_odeint::detail {

/// Odeint gives an algebra neither the time nor the system, and a plain container has no room for
/// them. Yet errors must name the time, and noise must know the nodes. So a system leaves this
/// note.
struct BOOST_SYMBOL_VISIBLE evaluation_note {
    double time = NAN;
    std::size_t nodes = 0;
    std::size_t dimension = 0;
};

/// Of this thread. It is visible, so that shared libraries that hide their symbols have the same.
BOOST_SYMBOL_VISIBLE inline evaluation_note& latest_evaluation() {
    thread_local evaluation_note note;
    return note;
}

} // namespace cia_odeint::detail

#endif
