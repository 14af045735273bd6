// A shared library that hides its symbols. It evaluates systems for visibility.cpp.
#include <cia_odeint/model/hopfield.hpp>
#include <cia_odeint/network/block_network.hpp>

BOOST_SYMBOL_EXPORT void evaluate_in_library(const std::vector<double>& x,
                                             std::vector<double>& dxdt, double t) {
    cia_odeint::hopfield(cia_odeint::complete_network(1))(x, dxdt, t);
    dxdt[0] = t < 5 ? dxdt[0] : NAN;
}
