#ifndef CIA_ODEINT_STATE_NON_FINITE_ERROR_HPP
#define CIA_ODEINT_STATE_NON_FINITE_ERROR_HPP

#include <cia_odeint/detail/error.hpp>

#include <boost/config.hpp>

#include <cmath>
#include <cstddef>
#include <stdexcept>

namespace cia_odeint {

/// A derivative or a state is NaN or infinite, and a shorter step cannot help.
class BOOST_SYMBOL_VISIBLE non_finite_error : public std::runtime_error {
public:
    non_finite_error(const std::string& what, double time)
        : std::runtime_error(what), time_(time) {}

    /// NaN if the stepper does not tell the system the time, as the symplectic ones do not.
    double time() const { return time_; }

private:
    double time_;
};

namespace detail {

/// What odeint does not tell an algebra or a stepper about a plain container.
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

template <class... Parts>
[[noreturn]] void fail_at_time(double time, const Parts&... parts) {
    throw non_finite_error(
        message("cia_odeint: ", parts..., std::isnan(time) ? "" : message(" at t = ", time)), time);
}

} // namespace detail

} // namespace cia_odeint

#endif
