// With flags that reorder sums, this must not compile, or else must say so when it runs.
#include <cia_odeint/observe/order_parameter.hpp>

#include <iostream>

int main() {
    try {
        std::cout << cia_odeint::order_parameter(std::vector<double>{1}) << '\n';
    } catch (const std::logic_error& error) {
        std::cout << error.what() << '\n';
    }
}
