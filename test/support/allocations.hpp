#ifndef CIA_ODEINT_TEST_SUPPORT_ALLOCATIONS_HPP
#define CIA_ODEINT_TEST_SUPPORT_ALLOCATIONS_HPP

#include <cstddef>

/// Calls of operator new so far.
std::size_t allocations();

#endif
