#ifndef CIA_ODEINT_OBSERVE_SAFETY_NET_HPP
#define CIA_ODEINT_OBSERVE_SAFETY_NET_HPP

#include <cia_odeint/observe/sum_error.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

namespace cia_odeint {

namespace detail {

/// Returns the most rows that one sum had compared.
template <class Real>
std::size_t check_rows(const network_system<Real>& system, const state_view<const Real>& x,
                       double t, std::size_t rows, std::uint64_t round);

/// In loads. It is 0 if the system has nothing to check.
template <class Real>
double cost_of_check(const network_system<Real>& system, std::size_t rows);

template <class Real>
double cost_of_evaluation(const network_system<Real>& system);

} // namespace detail

/// Compares `rows` rows of each of the system's sums with the direct sum: those most at risk, and
/// random ones. Throws sum_error if one breaks the promise. Returns the number of rows, or 0 if no
/// sum has a shortcut that can be checked. With delays, x is also taken for the past.
template <class Real, class State>
std::size_t check_sums(const network_system<Real>& system, const State& x, double t,
                       std::size_t rows = 64) {
    return detail::check_rows(system, detail::view_of(x), t, rows, 0);
}

/// An observer that does so for a few rows: at the start of a run, and then as often as 2% of its
/// counted cost allows. It changes no result. Odeint copies observers, so copies share their count.
template <class Real = double>
class safety_net {
public:
    /// The run is to take about `evaluations` in all, and `per_call` from one call to the next.
    safety_net(network_system<Real> system, double evaluations, double per_call = 1)
        : system_(std::move(system)), price_(detail::cost_of_check(system_, rows)) {
        constexpr double share = 0.02;
        constexpr double unnoticed = 1e6; // Loads, or a third of a millisecond.
        const double saved = share * detail::cost_of_evaluation(system_);
        const double budget = unnoticed + evaluations * saved;
        income_ = per_call * saved;
        // The start and the end are paid for in advance, the end first.
        checks_end_ = budget >= price_;
        account_->is_due = budget >= 2 * price_;
        account_->credit = checks_end_ ? -price_ : 0;
    }

    template <class State>
    void operator()(const State& x, double t) const {
        account_->credit += income_;
        if (std::exchange(account_->is_due, false) || account_->credit >= price_)
            check(x, t);
    }

    /// For the run's last state.
    template <class State>
    void finish(const State& x, double t) const {
        if (checks_end_ || account_->credit >= price_)
            check(x, t);
    }

    /// How many states it has checked.
    std::size_t checks() const { return account_->checks; }

private:
    static constexpr std::size_t rows = 4;

    struct account {
        double credit = 0;
        bool is_due = false;
        std::size_t checks = 0;
    };

    template <class State>
    void check(const State& x, double t) const {
        account_->credit -= price_;
        if (price_ > 0)
            detail::check_rows(system_, detail::view_of(x), t, rows, account_->checks++);
    }

    network_system<Real> system_;
    double price_;
    double income_ = 0;
    bool checks_end_ = false;
    std::shared_ptr<account> account_ = std::make_shared<account>();
};

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/observe/impl/safety_net.ipp>
#endif

#endif
