#ifndef CIA_ODEINT_COUPLING_ACCURACY_HPP
#define CIA_ODEINT_COUPLING_ACCURACY_HPP

#include <cia_odeint/detail/error.hpp>

#include <boost/config.hpp>

#include <algorithm>
#include <cstddef>
#include <optional>
#include <stdexcept>

namespace cia_odeint {

/// What a fit aims for: a tolerance, relative to the largest value of the coupling on its domain,
/// or `fixed_order(p)`.
class accuracy {
public:
    accuracy(double tolerance) : tolerance_(tolerance) {
        if (!(tolerance > 0 && tolerance < 1))
            detail::fail("a tolerance must lie between 0 and 1, but is ", tolerance,
                         "; for an order, pass fixed_order(p)");
    }

    /// 0 for a fixed order.
    double tolerance() const { return tolerance_; }
    std::optional<std::size_t> order() const { return order_; }

private:
    friend accuracy fixed_order(std::size_t order);
    accuracy() = default;

    double tolerance_ = 0;
    std::optional<std::size_t> order_;
};

inline accuracy fixed_order(std::size_t order) {
    accuracy result;
    result.order_ = order;
    return result;
}

struct fit_report {
    std::size_t order = 0; ///< The highest harmonic or degree.
    std::size_t rank = 0;  ///< Features that the network sums for each node.
    double error = 0;      ///< Estimated, relative to the largest value; 0 if exact.
};

/// The tolerance cannot be reached.
struct BOOST_SYMBOL_VISIBLE fit_error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A state lies where the coupling's expansion does not hold.
struct BOOST_SYMBOL_VISIBLE domain_error : std::domain_error {
    using std::domain_error::domain_error;
};

namespace detail {

template <class Real>
inline constexpr double finest_tolerance = sizeof(Real) == 8 ? 1e-14 : 4e-7;

/// The modest multiple of the promise: how many roundings of its own terms a shortcut may cost a
/// row before that is summed link by link.
inline constexpr double most_roundings = 256;

/// What a fit aims for on its samples, so that the tolerance also holds between them.
inline double with_margin(double tolerance) {
    return std::max(tolerance / 3, std::min(tolerance, finest_tolerance<double>));
}

/// `gap` is the largest change of the coupling over a period, relative to its largest value.
inline void require_period(double gap, double period, const accuracy& goal) {
    if (!(gap <= (goal.order() ? 1e-6 : std::max(goal.tolerance(), 1e-11))))
        fail<fit_error>("the coupling does not have the period ", period,
                        ": over it, it changes by ", gap,
                        " of its largest value. Give its true period, sum it with direct_coupling, "
                        "or wrap its argument with std::remainder");
}

template <class Real>
void require_reachable(double tolerance) {
    constexpr double finest = finest_tolerance<Real>;
    if (tolerance > 0 && tolerance < finest)
        fail<fit_error>("the tolerance ", tolerance, " is below what ",
                        sizeof(Real) == 8 ? "double" : "float", " can reach; ask for ", finest,
                        " or more");
}

[[noreturn]] inline void fail_to_converge(double tolerance, double error, std::size_t order) {
    fail<fit_error>("the fit cannot reach the tolerance ", tolerance, ": its error is ", error,
                    " at order ", order,
                    ". The coupling may have a kink, a jump or a pole on the domain. Loosen the "
                    "tolerance, shrink the domain, or sum it exactly with direct_coupling");
}

template <class... Where>
[[noreturn]] void fail_on_pole(double value, const Where&... where) {
    fail<fit_error>("the coupling is ", value, " at ", where...,
                    ", so it cannot be fitted there. Shrink the domain, or sum it exactly with "
                    "direct_coupling");
}

} // namespace detail
} // namespace cia_odeint

#endif
