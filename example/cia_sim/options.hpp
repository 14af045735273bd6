#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_OPTIONS_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_OPTIONS_HPP

#include <cia_odeint/io/read_options.hpp>
#include <cia_odeint/network/options.hpp>
#include <cia_odeint/run/run_settings.hpp>
#include <cia_odeint/run/study.hpp>
#include <cia_odeint/text/suggestion.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace cia_sim {

namespace cia = cia_odeint;

using state = cia::network_state<double>;

struct input_options {
    std::string file; ///< Empty for a generated network.
    cia::read_options reading;
    cia::network_options planning;

    bool has_evaluations = false;          ///< Whether those of `planning` are settled.
    std::optional<bool> seeks_communities; ///< Empty if the size of the network is to decide.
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
    std::vector<std::string> arguments; ///< Those that decide the result.
    input_options input;
    std::string model;
    std::string nodes;
    std::string lengths;
    std::string length_column; ///< Its number or its name.
    std::string length_variable;
    std::string correlate;
    std::vector<std::string> settings;
    cia::run_settings stepping;
    double coupling_tolerance = 1e-6;
    std::string trajectory;
    std::vector<std::string> sweeps;
    std::size_t seeds = 1;
    cia::continuation continued = cia::continuation::none;
    std::string resume;
    double checkpoint_seconds = 300;
    bool verify = false;
    bool delays_as_in_1_1 = false; ///< Set for a checkpoint of that version.
    std::string out = "cia_sim_out";
};

template <class... Parts>
std::string text(const Parts&... parts) {
    std::ostringstream stream;
    (stream << ... << parts);
    return stream.str();
}

inline std::string joined(const std::vector<std::string>& parts, const std::string& gap = ", ") {
    std::string all;
    for (const std::string& part : parts)
        all += &part == parts.data() ? part : gap + part;
    return all;
}

/// For bad usage, which ends with the status 2.
template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
    throw std::invalid_argument(text(parts...));
}

/// For all else, which ends with the status 1.
template <class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
    throw std::runtime_error(text(parts...));
}

[[noreturn]] inline void refuse_name(const std::string& what, const std::string& name,
                                     const std::vector<std::string>& valid,
                                     const std::string& more = "") {

    const std::string meant = cia::suggested_name(name, valid);
    refuse("there is no ", what, " \"", name,
           meant.empty() ? "\"; the" : "\"; did you mean " + meant + "? The", " valid ones are ",
           joined(valid), more);
}

/// A column that is given by its number, from 1; empty if it is given by its name.
inline std::optional<std::size_t> column_number(const std::string& column) {
    if (column.empty() || column.size() > 9 ||
        column.find_first_not_of("0123456789") != std::string::npos)
        return std::nullopt;
    if (std::stoul(column) == 0)
        refuse("columns are counted from 1");
    return std::stoul(column);
}

/// Picks the column of the links' values, by its number or its name. An empty one picks none.
inline void pick_values(cia::read_options& reading, const std::string& column) {
    reading.weight_column = column_number(column);
    reading.weight_name = reading.weight_column ? "" : column;
}

/// The one of `choices` that has this name; or an error that lists them all.
template <class Choices>
const auto& choose(const Choices& choices, const std::string& name, const std::string& what) {
    std::vector<std::string> valid;
    for (const auto& choice : choices) {
        if (choice.name == name)
            return choice;
        valid.push_back(choice.name);
    }
    refuse_name(what, name, valid);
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
