// Lattices, and their transforms.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/network/impl/lattice_network.ipp>
