#ifndef CIA_ODEINT_RUN_STUDY_HPP
#define CIA_ODEINT_RUN_STUDY_HPP

#include <cia_odeint/detail/error.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace cia_odeint {

struct swept_parameter {
    std::string name;
    std::vector<double> values;
};

/// So many values, with both ends.
inline std::vector<double> evenly_spaced(double from, double to, std::size_t count) {
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i)
        values[i] = from + (to - from) * static_cast<double>(i) /
                               static_cast<double>(std::max<std::size_t>(1, count - 1));
    return values;
}

/// Whether each run along the first parameter starts where the one before ended.
enum class continuation { none, there, there_and_back };

struct study_point {
    std::size_t run;
    std::vector<double> values; ///< Of each swept parameter.
    std::uint64_t seed;
    bool is_on_way_back;
};

/// The runs that `sweep` takes. The first parameter counts fastest, then the seed, and then the
/// second parameter.
struct study {
    static constexpr std::size_t most_runs = 2000000;

    std::vector<swept_parameter> parameters = {}; ///< At most two.
    continuation continued = continuation::none;
    std::size_t seeds = 1;
    std::uint64_t first_seed = 0;

    /// Throws std::invalid_argument if it is none that can be run.
    void check() const {
        if (parameters.size() > 2 ||
            (parameters.size() == 2 && parameters[0].name == parameters[1].name))
            detail::fail("a sweep takes one parameter, or two different ones");
        for (const swept_parameter& one : parameters)
            detail::require_all_finite(one.values, one.name.c_str());
        const double count = static_cast<double>(line_length()) * static_cast<double>(seeds) *
                             static_cast<double>(along(1));
        if (count < 1 || count > most_runs || seeds > most_runs / 2)
            detail::fail("a study has from 1 to ", most_runs, " runs, and at most ", most_runs / 2,
                         " seeds");
        if (parameters.empty() && continued != continuation::none)
            detail::fail("runs can continue each other only along a swept parameter");
    }

    std::size_t along(std::size_t axis) const {
        return axis < parameters.size() ? parameters[axis].values.size() : 1;
    }

    /// The runs along the first parameter. There and back, the last value comes twice.
    std::size_t line_length() const {
        return along(0) * (continued == continuation::there_and_back ? 2 : 1);
    }

    std::size_t runs() const { return line_length() * seeds * along(1); }

    /// So many runs in a row each start from the end of the one before.
    std::size_t chain_length() const { return continued == continuation::none ? 1 : line_length(); }

    /// The runs that have each combination of the parameters' first and last values.
    std::set<std::size_t> corners() const {
        const std::size_t last_line = (along(1) - 1) * seeds * line_length();
        return {0, along(0) - 1, last_line, last_line + along(0) - 1};
    }

    study_point point(std::size_t run) const {
        const std::size_t step = run % line_length();
        study_point found{run, {}, first_seed + run / line_length() % seeds, step >= along(0)};
        if (!parameters.empty())
            found.values.push_back(
                parameters[0].values[found.is_on_way_back ? line_length() - 1 - step : step]);
        if (parameters.size() > 1)
            found.values.push_back(parameters[1].values[run / line_length() / seeds]);
        return found;
    }

    /// As in "K = 2, seed 3".
    std::string describe(std::size_t run) const {
        const study_point at = point(run);
        std::ostringstream words;
        for (std::size_t k = 0; k < parameters.size(); ++k)
            words << (k > 0 ? ", " : "") << parameters[k].name << " = " << at.values[k];
        if (seeds > 1)
            words << (parameters.empty() ? "" : ", ") << "seed " << at.seed;
        return words.str() + (at.is_on_way_back ? ", on the way back" : "");
    }
};

} // namespace cia_odeint

#endif
