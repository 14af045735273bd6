#ifndef CIA_ODEINT_STATE_NON_FINITE_ERROR_HPP
#define CIA_ODEINT_STATE_NON_FINITE_ERROR_HPP

#include <cia_odeint/detail/error.hpp>

#include <boost/config.hpp>

#include <cmath>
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

template <class... Parts>
[[noreturn]] void fail_at_time(double time, const Parts&... parts) {
    throw non_finite_error(
        message("cia_odeint: ", parts..., std::isnan(time) ? "" : message(" at t = ", time)), time);
}

} // namespace detail

} // namespace cia_odeint

#endif
