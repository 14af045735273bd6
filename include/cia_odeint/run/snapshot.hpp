#ifndef CIA_ODEINT_RUN_SNAPSHOT_HPP
#define CIA_ODEINT_RUN_SNAPSHOT_HPP

#include <cia_odeint/detail/error.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint {

/// All that a run needs to go on: its time, state, history, count of the noise, samples, and what
/// its stepper remembers. It is plain data, so `write_checkpoint(path, {{}, saved.arrays})` stores
/// it. Under MPI, each process has one of its own nodes.
struct snapshot {
    using array_map = std::map<std::string, std::vector<double>>;

    array_map arrays;

    /// Empty if there is none of this name.
    const std::vector<double>& operator[](const std::string& name) const {
        static const std::vector<double> none;
        const auto found = arrays.find(name);
        return found != arrays.end() ? found->second : none;
    }

    /// As the start of a new run, with parameters and settings of its own. That takes over the
    /// state, the time, the past, and the noise where it has come to.
    snapshot as_start() const& { return snapshot(*this).as_start(); }
    snapshot as_start() &&;

    /// The same, with the clock set to `t`.
    snapshot as_start(double t) const& { return snapshot(*this).as_start(t); }
    snapshot as_start(double t) && {
        snapshot start = std::move(*this).as_start();
        start.arrays["start"][0] = t;
        return start;
    }
};

namespace detail {

/// The numbers of a snapshot. The array "progress" has them as 0, steps, t, dt, every and one more
/// that is the caller's; "start" has the first time and the earlier steps. A snapshot that is only
/// a start has no "progress". Releases 1.0 and 1.1 wrote no "start" and no "version".
struct run_clock {
    static constexpr double version = 2;

    double start = 0;
    std::uint64_t earlier_steps =
        0; ///< Of the runs that this one continues. They count for the noise.
    std::size_t steps = 0;
    double t = 0;
    double dt = 0;
    double every = 0;

    static void expect(bool holds) {
        if (!holds)
            fail("the snapshot is damaged, or of another system, stepper or release");
    }

    static run_clock of(const snapshot& saved) {
        const auto count = [](double value) {
            expect(value >= 0 && value < 0x1p63 && value == std::floor(value));
            return static_cast<std::uint64_t>(value);
        };
        expect(saved["version"].empty() || saved["version"][0] == version);
        expect(saved.arrays.count("state") > 0);
        run_clock clock;
        if (const std::vector<double>& begun = saved["start"]; !begun.empty()) {
            expect(begun.size() == 2 && std::isfinite(begun[0]));
            clock.t = clock.start = begun[0];
            clock.earlier_steps = count(begun[1]);
        }
        if (const std::vector<double>& numbers = saved["progress"]; !numbers.empty()) {
            expect(numbers.size() == 6 && numbers[2] >= clock.start && numbers[3] > 0 &&
                   numbers[4] > 0);
            clock.steps = count(numbers[1]);
            clock.t = numbers[2];
            clock.dt = numbers[3];
            clock.every = numbers[4];
        }
        return clock;
    }

    void save(snapshot& into) const {
        into.arrays["version"] = {version};
        into.arrays["start"] = {start, static_cast<double>(earlier_steps)};
        into.arrays["progress"] = {0, static_cast<double>(steps), t, dt, every, 0};
    }
};

} // namespace detail

inline snapshot snapshot::as_start() && {
    // A run that ends between two fixed steps resumes from the last whole one. Its end is kept
    // apart.
    const std::string prefix = arrays.count("end/state") > 0 ? "end/" : "";
    const detail::run_clock clock = detail::run_clock::of(*this);
    snapshot start;
    start.arrays["version"] = {detail::run_clock::version};
    start.arrays["start"] = {
        prefix.empty() ? clock.t : (*this)["end/time"].at(0),
        static_cast<double>(clock.earlier_steps + clock.steps + (prefix.empty() ? 0 : 1))};
    start.arrays["state"] = std::move(arrays[prefix + "state"]);
    if (start["start"][1] > 0) // Before any step, the past is simply the state.
        start.arrays["past states"] = std::move(arrays[prefix + "past states"]);
    return start;
}

} // namespace cia_odeint

#endif
