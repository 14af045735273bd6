// Couplings of well-known models. In them, d is x[j] - x, and e is y[j] - y.
#ifndef CIA_ODEINT_TEST_PROMISE_LITERATURE_HPP
#define CIA_ODEINT_TEST_PROMISE_LITERATURE_HPP

#include <vector>

namespace truth {

struct known_term {
    const char* text;
    bool needs_positive_states = false;
    const char* factor = "1"; ///< The h of a kernel of the distance, which is then `text`.
};

inline const std::vector<known_term> literature{// Diffusion and consensus.
                                                {"d"},
                                                {"x[j]"},
                                                {"x[j] / p[j] - x / p"},
                                                {"p[j] * d"},
                                                {"d^3"},
                                                {"d - 0.3 * d^3"},
                                                {"d^2"},
                                                {"d^7"},
                                                {"x[j]^3 - x^3"},
                                                {"tanh(d)"},
                                                {"tanh(5 * d)"},
                                                {"tanh(d) + 0.1 * d"},
                                                {"tanh(d) - 0.3"},
                                                {"tanh(x[j]) - tanh(x)"},
                                                {"p * tanh(d) + e"},
                                                {"tanh(x[j] - y)"},
                                                {"tanh(x[j] - 0.5 * x)"},
                                                {"1 / (1 + exp(-d)) - 0.5"},
                                                {"abs(d)"},
                                                {"(x[j] * y - y[j] * x)^2"},
                                                {"d * e"},
                                                {"d * tanh(x * x[j])"},
                                                // Phase oscillators.
                                                {"sin(d)"},
                                                {"sin(d - 0.4)"},
                                                {"sin(d) + 0.3 * sin(2 * d + 1)"},
                                                {"1 - cos(d)"},
                                                {"-sin(x) * (1 + cos(x[j]))^4"},
                                                {"y[j] * sin(d)"},
                                                {"y[j] / y * sin(d)", true},
                                                {"exp(sin(d))"},
                                                {"exp(cos(d) + sin(d)) - exp(1)"},
                                                {"exp(4 * cos(d))"},
                                                {"tanh(2 * sin(d))"},
                                                {"sin(d) / (1.3 - cos(d))"},
                                                {"tanh(sin(d)) + 0.2 * sin(2 * d)"},
                                                {"exp(cos(x[j]) * sin(x))"},
                                                {"e * (1 + 0.5 * cos(d))"},
                                                // Epidemics.
                                                {"(1 - x) * x[j]"},
                                                {"p * x[j] * y"},
                                                {"1 - exp(-30 * x * x[j])", true},
                                                {"1 - exp(-p * x[j])", true},
                                                {"log(1 + x * x[j])", true},
                                                {"y * x[j] / (1 + 2 * x[j])", true},
                                                {"y * x[j]^2 / (1 + x[j]^2 + y)", true},
                                                // Ecology, genes and reactions.
                                                {"x * x[j] / (5 + 0.9 * x + 0.1 * x[j])", true},
                                                {"x * x[j]"},
                                                {"x * x[j] / (1 + x[j])", true},
                                                {"x * x[j] / (x + x[j])", true},
                                                {"x[j]^2 / (1 + x[j]^2)"},
                                                {"x[j]^2 / (x^2 + x[j]^2)", true},
                                                {"x * x[j] * exp(-(p[j] - p)^2)", true},
                                                {"sqrt(x * x[j])", true},
                                                {"x^0.5 * x[j]^0.2", true},
                                                {"log(x[j] / x)", true},
                                                {"x[j] / x - 1", true},
                                                {"x[j] / (1 + p * x[j])", true},
                                                // Neurons.
                                                {"tanh(x[j])"},
                                                {"(2 - x) / (1 + exp(-10 * (x[j] - 0.25)))"},
                                                {"1 / (1 + exp(-4 * d))"},
                                                {"exprel(d / 0.026)"},
                                                {"exp(d) / (1 + exp(d))"},
                                                {"tanh(x * x[j])"},
                                                {"exp(-(x[j] - y)^2)"},
                                                // Lattices, circuits and attention.
                                                {"exp(d) - 1"},
                                                {"exp(d) - exp(-d)"},
                                                {"(1 - exp(-d)) * exp(-d)"},
                                                {"(1 - exp(-d))^2"},
                                                {"exp(x[j])"},
                                                {"exp((x[j] - y) / 0.1)"},
                                                {"exp(x * x[j])"},
                                                {"y[j] * exp(x * x[j])"},
                                                {"exp(d) * sin(e)"},
                                                {"sqrt(1 + d^2) - 1"},
                                                {"sin(x * x[j])"},
                                                // Opinions, flocks and forces.
                                                {"exp(-d^2)"},
                                                {"exp(-d^2)", false, "d"},
                                                {"1 / (1 + d^2)", false, "d"},
                                                {"1 / sqrt(1 + d^2)", false, "d"},
                                                {"(1 + d^2)^(-0.3)", false, "e"},
                                                {"exp(-(d / 0.2)^2)", false, "e"},
                                                {"(abs(d) < 0.3)", false, "d"},
                                                {"exp(-d^2) - 0.5 * exp(-d^2 / 4)"},
                                                {"exp(-abs(d))"},
                                                {"1 / (1 + d^2)", false, "y[j]"},
                                                {"1 / (d^2 + e^2 + 1e-12)^1.5", false, "d"},
                                                {"1 / (d^2 + e^2)^4", false, "d"},
                                                {"exp(-sqrt(d^2 + e^2))", false, "p[j] - p"},
                                                {"(d^2 + e^2 < 0.25)", false, "sin(p[j] - p)"}};

} // namespace truth

#endif
