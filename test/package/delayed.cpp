// Runs a model file with a delay.
#include <cia_odeint/cia_odeint.hpp>

#include <cmath>

int main(int /*argc*/, char** argv) {
    namespace cia = cia_odeint;
    namespace odeint = boost::numeric::odeint;
    const cia::model_instance run(cia::read_model(argv[1]), cia::complete_network(2));
    cia::network_state<> x = run.initial_state();
    odeint::integrate_n_steps(cia::with_delays(odeint::runge_kutta4<cia::network_state<>>()),
                              run.system(), x, 0.0, 0.125, 24);
    // By the method of steps, x' = -x(t - 1) from the history 1 has x(3) = -1/6.
    return std::abs(x(0) + 1.0 / 6) < 1e-10 ? 0 : 1;
}
