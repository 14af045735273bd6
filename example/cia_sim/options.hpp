#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_OPTIONS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_OPTIONS_HPP

#include <cia_odeint/io/read_options.hpp>
#include <cia_odeint/network/options.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace cia_sim {

namespace cia = cia_odeint;

struct input_options {
    std::string file; ///< Empty for a generated network.
    cia::read_options reading;
    cia::network_options planning;
    std::string partition;
    std::string save_partition;
    std::size_t size = 1000;
    std::optional<double> flips;
    std::optional<std::size_t> complete;
    std::string lattice;
    std::string kernel;
    bool is_open = false;
    bool forbids_fft = false;
    std::optional<std::size_t> blow_up;
    std::uint64_t seed = 0;
};

struct inspect_options {
    input_options input;
    bool json = false;
    std::size_t rank = 2;
    std::string out;
};

struct run_options {
    input_options input;
    std::string model;
    std::string nodes;
    std::string lengths;
    std::optional<std::size_t> length_column;
    bool rounds_delays = false;
    std::string correlate;
    std::vector<std::string> settings;
    std::string stepper;
    double t_end = 20;
    double dt = 0.1;
    double tolerance = 1e-8;
    double coupling_tolerance = 1e-6;
    std::optional<double> every;
    std::string trajectory;
    std::string sweep;
    std::string resume;
    double checkpoint_seconds = 300;
    bool verify = false;
    std::string out = "cia_sim_out";
};

template <class... Parts>
std::string text(const Parts&... parts) {
    std::ostringstream stream;
    (stream << ... << parts);
    return stream.str();
}

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
    throw std::invalid_argument(text(parts...));
}

/// The one of `choices` that has this name; or an error that lists them all.
template <class Choices>
const auto& choose(const Choices& choices, const std::string& name, const std::string& what) {
    std::string valid;
    for (const auto& choice : choices) {
        if (choice.name == name)
            return choice;
        valid += (valid.empty() ? "" : ", ") + std::string(choice.name);
    }
    refuse("there is no ", what, " \"", name, "\"; the valid ones are ", valid);
}

template <class Value>
struct named {
    std::string name;
    Value value;
};

template <class Value>
Value choose_value(const std::vector<named<Value>>& choices, const std::string& name,
                   const std::string& what) {
    return choose(choices, name, what).value;
}

// The commands, which return the exit status, and their help.
int inspect(const inspect_options& options);
int run(const run_options& options);
int show(const std::string& name);
std::string model_help();
std::string stepper_help();

} // namespace cia_sim

#endif
