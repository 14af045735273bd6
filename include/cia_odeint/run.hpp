#ifndef CIA_ODEINT_RUN_HPP
#define CIA_ODEINT_RUN_HPP

// Whole runs and studies. It is opt-in: header-only, it compiles every stepper and built-in model.

#include <cia_odeint/cia_odeint.hpp>
#include <cia_odeint/run/any_model.hpp>
#include <cia_odeint/run/simulate.hpp>
#include <cia_odeint/run/sweep.hpp>

#endif
