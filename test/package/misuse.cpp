// With CIA_ODEINT_MISUSE, each function must fail to compile, and say why.
#include <cia_odeint/model/kuramoto_inertia.hpp>
#include <cia_odeint/stepper/stochastic.hpp>

#include <boost/numeric/odeint/stepper/symplectic_euler.hpp>

#include <list>

#if defined(CIA_ODEINT_MISUSE)

void step_with_friction(const cia_odeint::network_system<>& system, std::vector<double>& q,
                        std::vector<double>& p) {
    boost::numeric::odeint::symplectic_euler<std::vector<double>>().do_step(system, q, p, 0.0, 0.1);
}

void evaluate_on_a_list(const cia_odeint::network_system<>& system, std::list<double>& x) {
    system(x, x, 0.0);
}

auto ask_euler_for_stratonovich(const cia_odeint::network_system<>& amplitudes) {
    return cia_odeint::euler_maruyama<std::vector<double>>(
        cia_odeint::stratonovich_noise(amplitudes));
}

#endif
