#ifndef CIA_ODEINT_TEST_MANUAL_CONTEXT_HPP
#define CIA_ODEINT_TEST_MANUAL_CONTEXT_HPP

#include <cia_odeint/cia_odeint.hpp>
#include <cia_odeint/io.hpp>
#include <cia_odeint/run.hpp>

#if defined(CIA_ODEINT_MANUAL_HAS_MPI)
#include <cia_odeint/mpi.hpp>
#endif

#include <iostream>

// The names that the manual's code takes as given.

namespace cia = cia_odeint;
namespace odeint = boost::numeric::odeint;
using state = std::vector<double>;

extern const cia::network network;
extern const state omega;
extern state theta;

#endif
