#ifndef CIA_ODEINT_EXAMPLE_CIA_SIM_STUDY_HPP
#define CIA_ODEINT_EXAMPLE_CIA_SIM_STUDY_HPP

#include "options.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace cia_sim {

struct sweep {
    std::string name;
    std::vector<double> values;
};

/// The runs that a command asks for. The first swept parameter counts fastest, then the seed, and
/// then the second parameter.
class study {
public:
    struct run_point {
        std::vector<double> values; ///< Of each sweep.
        std::uint64_t seed;
        bool is_on_way_back;
    };

    explicit study(const run_options& options);

    std::vector<sweep> sweeps;
    std::size_t seeds;
    continuation continued;

    /// Whether its result is more than that of one run.
    bool is_study() const { return !sweeps.empty() || seeds > 1; }
    /// The runs along the first parameter. There and back, the last value comes twice.
    std::size_t line_length() const {
        return along(0) * (continued == continuation::there_and_back ? 2 : 1);
    }
    std::size_t along(std::size_t axis) const {
        return axis < sweeps.size() ? sweeps[axis].values.size() : 1;
    }
    std::size_t runs() const { return line_length() * seeds * along(1); }
    /// So many runs in a row each start from the last state of the one before.
    std::size_t chain_length() const { return continued == continuation::none ? 1 : line_length(); }

    /// Runs that have each combination of the parameters' first and last values.
    std::array<std::size_t, 4> corners() const {
        const std::size_t last_line = runs() - line_length();
        return {0, along(0) - 1, last_line, last_line + along(0) - 1};
    }

    run_point point(std::size_t run) const;
    /// As in "K = 2, seed 3".
    std::string describe(std::size_t run) const;
    /// What a resumed study must share.
    const std::string& identity() const { return identity_; }

private:
    std::uint64_t first_seed_;
    std::string identity_;
};

} // namespace cia_sim

#endif
