#ifndef CIA_ODEINT_MODEL_HOPFIELD_HPP
#define CIA_ODEINT_MODEL_HOPFIELD_HPP

#include <cia_odeint/coupling/detail/source_expansion.hpp>
#include <cia_odeint/detail/power.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <cmath>
#include <type_traits>

namespace cia_odeint {

namespace detail {

struct tanh_source {
    template <class Number>
    static Number value(Number x) {
        if constexpr (std::is_floating_point_v<Number>)
            return std::tanh(x);
        else
            return hyperbolic_tangent<typename Number::value_type>(x);
    }
    template <class Number>
    static Number slope(Number value) {
        return Number(1) - value * value;
    }
};

} // namespace detail

/// x_m' = -x_m + current + K w_m sum_l a_ml tanh(x_l)
template <class Real = double>
network_system<Real> hopfield(const network& links, double strength = 1, double current = 0,
                              normalisation rule = normalisation::node_count) {
    detail::require_finite(current, "the current");
    return make_system(links, make_dynamics<1, Real>([input = static_cast<Real>(current)](Real x) {
                           return input - x;
                       }),
                       detail::source_coupling<Real, detail::tanh_source>(), strength, rule);
}

} // namespace cia_odeint

#endif
