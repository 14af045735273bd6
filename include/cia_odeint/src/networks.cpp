// Networks and their generators.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/network/detail/impl/form.ipp>
#include <cia_odeint/network/impl/block_network.ipp>
#include <cia_odeint/network/impl/blow_up.ipp>
#include <cia_odeint/network/impl/low_rank_network.ipp>
#include <cia_odeint/network/impl/network.ipp>
#include <cia_odeint/network/impl/planted_network.ipp>
#include <cia_odeint/network/impl/ring_network.ipp>
