// A reader and evaluator of terms in long double, which shares nothing with the library's.
#ifndef CIA_ODEINT_TEST_PROMISE_FORMULA_HPP
#define CIA_ODEINT_TEST_PROMISE_FORMULA_HPP

#include <array>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>

namespace truth {

using exact = long double;

/// The quantities x, y and p of a node.
using quantities = std::array<double, 3>;

/// A value, and what its rounding is relative to.
struct rounded {
    exact value;
    exact written;  ///< As the term is written, from exact inputs.
    exact products; ///< The same, where a state counts its last digit and a sine of both ends as 1.
    unsigned ends;  ///< A bit for the sender, and one for the receiver.
};

class formula {
public:
    explicit formula(const std::string& text) : at_(text.c_str()) {
        comparison();
        if (*at_ != 0)
            throw std::invalid_argument("cannot read " + text);
    }

    rounded operator()(const quantities& sender, const quantities& receiver) const {
        std::array<rounded, 32> stack;
        std::size_t size = 0;
        for (const step& one : steps_)
            if (one.op == '#') {
                stack.at(size++) = {one.number, 0, 0, 0};
            } else if (one.op == 'j' || one.op == 'm') {
                const exact x = (one.op == 'j' ? sender : receiver)[one.index];
                stack.at(size++) = {x, 0, std::abs(x), one.op == 'j' ? 1U : 2U};
            } else if (one.op == 'f') {
                stack[size - 1] = call(one.index, stack[size - 1]);
            } else {
                --size;
                stack[size - 1] = combine(one.op, stack[size - 1], stack[size]);
            }
        return stack[0];
    }

private:
    struct step {
        char op;
        std::size_t index = 0;
        double number = 0;
    };

    static constexpr std::array names{"sin", "cos", "tanh", "exp", "log", "sqrt", "abs", "exprel"};

    static exact scaled(exact slope, exact rounding) {
        return rounding == 0 ? 0 : std::abs(slope) * rounding;
    }

    /// A result that a double cannot hold is NaN here.
    static rounded chained(exact value, exact slope_a, rounded a, exact slope_b, rounded b) {
        const exact own = std::abs(value) + 1e-290L;
        return {std::abs(value) < 1e300L ? value : NAN,
                own + scaled(slope_a, a.written) + scaled(slope_b, b.written),
                own + scaled(slope_a, a.products) + scaled(slope_b, b.products), a.ends | b.ends};
    }

    static rounded call(std::size_t function, rounded a) {
        const exact u = a.value;
        const auto result = [&](exact value, exact slope) {
            return chained(value, slope, a, 0, {});
        };
        if (function < 2) {
            rounded wave =
                function == 0 ? result(std::sin(u), std::cos(u)) : result(std::cos(u), std::sin(u));
            wave.written += function == 1 || std::abs(u) > 1 ? 1 : 0;
            wave.products += a.ends == 3 || function == 1 || std::abs(u) > 1 ? 1 : 0;
            return wave;
        }
        if (function == 2) {
            const exact value = std::tanh(u);
            return result(value, 1 - value * value);
        }
        if (function == 3) {
            const exact value = std::exp(u);
            return result(value, value);
        }
        if (function == 4)
            return result(std::log(u), 1 / u);
        if (function == 5)
            return result(std::sqrt(u), 0.5L / std::sqrt(u));
        if (function == 6)
            return result(std::abs(u), 1);
        const exact value = u == 0 ? 1 : std::expm1(u) / u;
        return result(value, value / std::max(1.0L, -u));
    }

    static rounded combine(char op, rounded a, rounded b) {
        const exact u = a.value;
        const exact v = b.value;
        if (op == '+' || op == '-')
            return chained(op == '+' ? u + v : u - v, 1, a, 1, b);
        if (op == '*') { // The square of a sine near 0 still has products of 1.
            rounded product = chained(u * v, v, a, u, b);
            product.products += a.ends == 3 && b.ends == 3 ? 0x1p-52L * a.products * b.products : 0;
            return product;
        }
        if (op == '/')
            return chained(u / v, 1 / v, a, u / v / v, b);
        if (op == '<')
            return {u < v ? 1.0L : 0.0L, 0, 0, a.ends | b.ends};
        const exact power = std::pow(u, v);
        return chained(power, u == 0 ? 0 : v * power / u, a, power * std::log(std::abs(u)), b);
    }

    bool takes(char wanted) {
        while (*at_ == ' ')
            ++at_;
        return *at_ == wanted && *at_++ != 0;
    }

    /// Operands of one level, joined from the left.
    void chain(const std::string& ops, void (formula::*operand)()) {
        (this->*operand)();
        for (std::size_t k = 0; k < ops.size(); ++k)
            if (takes(ops[k])) {
                (this->*operand)();
                steps_.push_back({ops[k]});
                k = static_cast<std::size_t>(-1);
            }
    }

    void comparison() { chain("<", &formula::sum); }
    void sum() { chain("+-", &formula::product); }
    void product() { chain("*/", &formula::signed_power); }

    void signed_power() {
        if (!takes('-'))
            return chain("^", &formula::atom);
        steps_.push_back({'#', 0, -1});
        signed_power();
        steps_.push_back({'*'});
    }

    void atom() {
        if (takes('(')) {
            comparison();
            takes(')');
        } else if (std::isdigit(*at_) != 0) {
            char* end = nullptr;
            steps_.push_back({'#', 0, std::strtod(at_, &end)});
            at_ = end;
        } else {
            std::string name;
            while (std::isalpha(*at_) != 0)
                name += *at_++;
            std::size_t function = 0;
            while (function < names.size() && name != names[function])
                ++function;
            if (function < names.size()) {
                atom();
                return steps_.push_back({'f', function});
            }
            const bool is_senders = takes('[') && takes('j') && takes(']');
            steps_.push_back({is_senders ? 'j' : 'm', std::string("xyp").find(name.at(0))});
        }
    }

    const char* at_;
    std::vector<step> steps_;
};

} // namespace truth

#endif
