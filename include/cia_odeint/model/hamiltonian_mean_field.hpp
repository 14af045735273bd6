#ifndef CIA_ODEINT_MODEL_HAMILTONIAN_MEAN_FIELD_HPP
#define CIA_ODEINT_MODEL_HAMILTONIAN_MEAN_FIELD_HPP

#include <cia_odeint/detail/random.hpp>
#include <cia_odeint/model/kuramoto.hpp>
#include <cia_odeint/system/second_order_system.hpp>

#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint {

/// Kuramoto with inertia and no damping, for symplectic steppers:
/// theta_m'' = omega_m + K w sum_l a_ml sin(theta_l - theta_m).
/// It is Hamiltonian only on an undirected network with one w for all nodes, and throws otherwise.
template <class Real = double>
class hamiltonian_mean_field : public second_order_system<Real> {
public:
    hamiltonian_mean_field(const network& links, const std::vector<Real>& omega,
                           double strength = 1, normalisation rule = normalisation::node_count)
        : second_order_system<Real>(kuramoto(links, omega, strength, 0, rule)),
          potential_(make_system(
              links, make_dynamics<1, Real>([omega](Real theta, Real /*t*/, std::size_t node) {
                  return -omega[node] * theta;
              }),
              fourier_difference_coupling<Real>({{}, {-0.5}}), strength, rule)) {
        if (rule == normalisation::in_strength)
            detail::fail("with normalisation::in_strength the model is not Hamiltonian");
        require_undirected(links);
    }

    /// sum_m (p_m^2 / 2 - omega_m theta_m) - K w / 2 sum_ml a_ml cos(theta_l - theta_m), at the
    /// cost of one evaluation.
    template <class State>
    double energy(const State& theta, const State& momentum) const {
        State potential = theta;
        potential_(theta, potential, 0.0);
        return sum_over(potential, momentum, [](double v, double p) { return v + p * p / 2; });
    }

private:
    template <class State, class Summand>
    double sum_over(const State& first, const State& second, Summand summand) const {
        const auto a = detail::view_of(first);
        const auto b = detail::view_of(second);
        return detail::layout_of(potential_).total_of([&] {
            detail::require_alike(a, b);
            long double sum = 0;
            for (std::size_t i = 0; i < a.size; ++i)
                sum += summand(a.values[i], b.values[i]);
            return static_cast<double>(sum);
        });
    }

    /// The forces of an undirected network cancel, at any phases. So they are tried at random ones.
    void require_undirected(const network& links) const {
        const auto forces = make_system(links, make_dynamics<1, Real>([](Real) { return Real{0}; }),
                                        sine_coupling<Real>(), 1, normalisation::none);
        const detail::state_layout& layout = detail::layout_of(forces);
        network_state<Real> theta = make_state(forces);
        network_state<Real> force = theta;
        for (std::size_t slot = 0; slot < links.size(); ++slot)
            detail::view_of(theta).values[slot] = static_cast<Real>(
                detail::two_pi *
                detail::to_unit_interval(detail::random_bits(1, layout.name_at(slot))));
        forces(theta, force, 0.0);
        const double net = sum_over(force, force, [](double f, double) { return f; });
        const double gross = sum_over(force, force, [](double f, double) { return std::abs(f); });
        if (std::abs(net) > (sizeof(Real) == 8 ? 1e-12 : 1e-5) * gross && gross > 1e-5)
            detail::fail(
                "on a directed network the model is not Hamiltonian; use kuramoto_inertia");
    }

    network_system<Real> potential_;
};

} // namespace cia_odeint

#endif
