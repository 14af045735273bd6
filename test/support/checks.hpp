#ifndef CIA_ODEINT_TEST_SUPPORT_CHECKS_HPP
#define CIA_ODEINT_TEST_SUPPORT_CHECKS_HPP

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace cia_odeint {}
namespace cia = cia_odeint;

using state = std::vector<double>;

/// Passes if `call` throws an `Exception` whose text holds `part`.
template <class Exception = std::invalid_argument>
boost::test_tools::assertion_result throws(const std::string& part,
                                           const std::function<void()>& call) {
    boost::test_tools::assertion_result result(false);
    try {
        call();
        result.message() << "nothing was thrown";
    } catch (const Exception& error) {
        result = std::string(error.what()).find(part) != std::string::npos;
        result.message() << "the message is: " << error.what();
    }
    return result;
}

/// Infinite if the sizes differ or a value is NaN.
template <class A, class B>
double distance(const std::vector<A>& a, const std::vector<B>& b) {
    double largest = a.size() == b.size() ? 0 : HUGE_VAL;
    for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
        const double gap = std::abs(static_cast<double>(a[i]) - static_cast<double>(b[i]));
        largest = std::isnan(gap) ? HUGE_VAL : std::max(largest, gap);
    }
    return largest;
}

inline double magnitude(const state& values) {
    return distance(values, state(values.size()));
}

inline state uniform(std::size_t count, double low, double high, std::uint64_t seed = 1) {
    std::mt19937_64 engine(seed);
    state values(count);
    for (double& value : values)
        value = low + (high - low) * static_cast<double>(engine() >> 11U) * 0x1p-53;
    return values;
}

#endif
