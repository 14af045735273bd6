#ifndef CIA_ODEINT_MPI_HPP
#define CIA_ODEINT_MPI_HPP

// The library with distributed networks. Link the target cia_odeint::mpi.

#include <cia_odeint/cia_odeint.hpp>
#include <cia_odeint/mpi/mpi_state.hpp>
#include <cia_odeint/mpi/networks.hpp>
#include <cia_odeint/mpi/scatter.hpp>

#endif
