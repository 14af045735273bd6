#ifndef CIA_ODEINT_MODEL_FITZHUGH_NAGUMO_HPP
#define CIA_ODEINT_MODEL_FITZHUGH_NAGUMO_HPP

#include <cia_odeint/coupling/polynomial_difference.hpp>
#include <cia_odeint/system/network_system.hpp>

#include <array>
#include <cstddef>
#include <vector>

namespace cia_odeint {

enum class coupled_components { both, x, y };

struct fitzhugh_nagumo_parameters {
    double epsilon = 0.08;
    double a = 0.7;
    double b = 0.8;
    double current = 0;
    coupled_components coupled = coupled_components::both;
};

/// x' = x - x^3 / 3 + y + current and y' = -epsilon (x - a + b y), with diffusive coupling.
template <class Real = double>
network_system<Real> fitzhugh_nagumo(const network& links, double strength = 1,
                                     const fitzhugh_nagumo_parameters& p = {},
                                     normalisation rule = normalisation::node_count) {
    const auto real = [](double value, const char* name) {
        detail::require_finite(value, name);
        return static_cast<Real>(value);
    };
    const auto own = make_dynamics<2, Real>(
        [epsilon = real(p.epsilon, "epsilon"), a = real(p.a, "a"), b = real(p.b, "b"),
         current = real(p.current, "the current")](const std::array<Real, 2>& state) {
            const auto [x, y] = state;
            return std::array<Real, 2>{x - x * x * x / 3 + y + current, -epsilon * (x - a + b * y)};
        });
    return make_system(
        links, own,
        p.coupled == coupled_components::both
            ? diffusive_coupling<Real>(2)
            : diffusive_coupling<Real>().on(p.coupled == coupled_components::x ? 0 : 1),
        strength, rule);
}

} // namespace cia_odeint

#endif
