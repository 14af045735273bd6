#ifndef CIA_ODEINT_RUN_DETAIL_IMPL_METHOD_IPP
#define CIA_ODEINT_RUN_DETAIL_IMPL_METHOD_IPP

#include <cia_odeint/run/detail/adaptive_methods.hpp>
#include <cia_odeint/run/detail/fixed_methods.hpp>
#include <cia_odeint/run/detail/implicit_methods.hpp>
#include <cia_odeint/stepper/stochastic.hpp>

#include <boost/numeric/odeint/stepper/euler.hpp>
#include <boost/numeric/odeint/stepper/symplectic_rkn_sb3a_mclachlan.hpp>
#include <boost/numeric/odeint/stepper/velocity_verlet.hpp>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace cia_odeint::detail {

template <class Stepper>
std::unique_ptr<fixed_method> make_stochastic_method(const run_system& system,
                                                     std::uint64_t steps) {
    return std::make_unique<odeint_method<Stepper>>(
        system.varying_noise
            ? Stepper(ito_noise(*system.varying_noise), system.seed, steps)
            : Stepper(system.has_noise() ? system.noise : std::vector{0.0}, system.seed, steps));
}

CIA_ODEINT_INLINE std::unique_ptr<fixed_method> make_fixed_method(const std::string& name,
                                                                  const run_system& system,
                                                                  double dt, double tolerance,
                                                                  std::uint64_t steps) {
    namespace odeint = boost::numeric::odeint;
    if (name == "map")
        return std::make_unique<map_method>(system, steps);
    if (name == "euler")
        return std::make_unique<odeint_method<odeint::euler<run_state>>>();
    if (name == "rk4")
        return std::make_unique<odeint_method<odeint::runge_kutta4<run_state>>>();
    if (name == "adams-bashforth")
        return std::make_unique<multistep_method>(system.drift, dt);
    if (name == "verlet")
        return std::make_unique<symplectic_method<odeint::velocity_verlet<run_state>>>(system);
    if (name == "symplectic-rkn")
        return std::make_unique<
            symplectic_method<odeint::symplectic_rkn_sb3a_mclachlan<run_state>>>(system);
    if (name == "implicit-euler")
        return std::make_unique<implicit_euler_method>(system.drift, tolerance);
    if (name == "euler-maruyama")
        return make_stochastic_method<euler_maruyama<run_state>>(system, steps);
    return make_stochastic_method<stochastic_heun<run_state>>(system, steps);
}

CIA_ODEINT_INLINE std::unique_ptr<adaptive_method>
make_adaptive_method(const std::string& name, const network_system<double>& system,
                     double tolerance) {
    if (name == "rosenbrock4")
        return std::make_unique<rosenbrock_method>(system, tolerance);
    if (name == "bulirsch-stoer")
        return std::make_unique<extrapolation_method>(tolerance);
    return std::make_unique<dopri5_method>(tolerance);
}

} // namespace cia_odeint::detail

#endif
