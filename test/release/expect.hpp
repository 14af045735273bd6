#ifndef CIA_ODEINT_TEST_RELEASE_EXPECT_HPP
#define CIA_ODEINT_TEST_RELEASE_EXPECT_HPP

#include <cmath>
#include <iostream>

inline int& failures() {
    static int count = 0;
    return count;
}

#define EXPECT(...)                                                                                \
    ((__VA_ARGS__) ? void()                                                                        \
                   : void(std::cerr << "failure " << ++failures() << " in line " << __LINE__       \
                                    << ": " #__VA_ARGS__ "\n"))

inline bool near(double a, double b, double tolerance = 1e-12) {
    return std::abs(a - b) <= tolerance;
}

template <class Error, class Call>
bool raises(Call call) {
    try {
        call();
    } catch (const Error&) {
        return true;
    }
    return false;
}

#endif
