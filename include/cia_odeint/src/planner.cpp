// The search for communities and plans.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/network/detail/impl/plan_network.ipp>
#include <cia_odeint/partition/detail/impl/search.ipp>
