// Must not compile: a model with friction is no system for a symplectic stepper.
#include <cia_odeint/model/kuramoto_inertia.hpp>

#include <boost/numeric/odeint/stepper/symplectic_euler.hpp>

void step_with_friction(const cia_odeint::network_system<>& system, std::vector<double>& q,
                        std::vector<double>& p) {
#if defined(CIA_ODEINT_MISUSE)
    boost::numeric::odeint::symplectic_euler<std::vector<double>>().do_step(system, q, p, 0.0, 0.1);
#else
    system(q, p, 0.0);
#endif
}
