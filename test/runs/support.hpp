#ifndef CIA_ODEINT_TEST_RUNS_SUPPORT_HPP
#define CIA_ODEINT_TEST_RUNS_SUPPORT_HPP

#include "../support/truth.hpp"

#include <cia_odeint/run.hpp>

#include <string>

inline cia::any_model model_of(const std::string& text) {
    return cia::text_model(text);
}

/// All to all, without self-loops.
inline cia::run_system on_nodes(const std::string& text, std::size_t nodes = 1) {
    return model_of(text).on(cia::complete_network(nodes));
}

inline cia::run_settings until(double t_end, const std::string& stepper = "",
                               std::optional<double> dt = std::nullopt) {
    return {t_end, stepper, dt};
}

inline bool has_note(const std::vector<std::string>& notes, const std::string& part) {
    return std::any_of(notes.begin(), notes.end(),
                       [&](const std::string& one) { return one.find(part) != std::string::npos; });
}

/// x' = -x(t - tau) from a history of 1 is the sum over k of (-(t - (k - 1) tau))^k / k!, while
/// that is positive.
inline double delayed_decay(double t, double tau) {
    double sum = 1;
    for (double k = 1; k < 60 && t > (k - 1) * tau; ++k)
        sum += std::pow((k - 1) * tau - t, k) / std::tgamma(k + 1);
    return sum;
}

#endif
