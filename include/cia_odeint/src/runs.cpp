// Whole runs and studies, their steppers, and the models by name.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/run/detail/impl/method.ipp>
#include <cia_odeint/run/impl/any_model.ipp>
#include <cia_odeint/run/impl/run_system.ipp>
#include <cia_odeint/run/impl/simulate.ipp>
#include <cia_odeint/run/impl/stepper_kind.ipp>
#include <cia_odeint/run/impl/sweep.ipp>
