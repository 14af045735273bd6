#define BOOST_TEST_MODULE cia_odeint
#include <boost/test/included/unit_test.hpp>
