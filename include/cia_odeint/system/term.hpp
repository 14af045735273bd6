#ifndef CIA_ODEINT_SYSTEM_TERM_HPP
#define CIA_ODEINT_SYSTEM_TERM_HPP

#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/network/network.hpp>
#include <cia_odeint/system/coupling_strength.hpp>
#include <cia_odeint/system/detail/summand_list.hpp>
#include <cia_odeint/system/normalisation.hpp>
#include <cia_odeint/system/summation.hpp>

#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

/// K w_m sum_l a_ml g(x_l, x_m): a coupling on a network. Terms add up, each with a network of its
/// own on the same nodes.
template <class Real = double>
class term {
public:
    friend term operator+(term a, const term& b) {
        a.data_.insert(a.data_.end(), b.data_.begin(), b.data_.end());
        return a;
    }

    friend term operator*(double factor, const term& sums) {
        return sums.times(factor, coupling_strength::one());
    }
    friend term operator*(const coupling_strength& strength, const term& sums) {
        return sums.times(1, strength);
    }

private:
    friend struct detail::access;

    explicit term(detail::summand_list<Real> summands) : data_(std::move(summands)) {}

    term times(double factor, const coupling_strength& strength) const;

    detail::summand_list<Real> data_;
};

/// Puts a coupling on a network. This picks among the network's plans, and does not repeat them.
template <class Real>
term<Real> couple(const network& links, const coupling<Real>& g, double strength = 1,
                  normalisation rule = normalisation::node_count,
                  summation method = summation::automatic);

/// The same with a strength for each receiver, or one that depends on the time.
template <class Real>
term<Real> couple(const network& links, const coupling<Real>& g, const coupling_strength& strength,
                  normalisation rule = normalisation::node_count,
                  summation method = summation::automatic) {
    return strength * couple(links, g, 1.0, rule, method);
}

} // namespace cia_odeint

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/system/impl/term.ipp>
#endif

#endif
