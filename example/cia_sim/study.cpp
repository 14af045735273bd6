#include "study.hpp"
#include "settings.hpp"

#include <cia_odeint/io/csv.hpp>

#include <algorithm>

namespace cia_sim {

namespace {

constexpr std::size_t most_runs = 1000000;

sweep parse_sweep(const std::string& given) {
    constexpr const char* form = "--sweep NAME=FROM:TO:COUNT";
    const auto [name, range] = name_and_value(given, form);
    const std::vector<std::string> parts = split(range, ':');
    if (parts.size() != 3)
        refuse("expected ", form, ", but got \"", given, "\"");
    const double from = to_number(parts[0], "a sweep's start");
    const double to = to_number(parts[1], "a sweep's end");
    const int count = to_integer(to_number(parts[2], "a sweep's count"), "a sweep's count");
    if (count < 1 || static_cast<std::size_t>(count) > most_runs)
        refuse("a sweep has from 1 to ", most_runs, " values, but this one has ", count);
    if (name == "seed")
        refuse("to repeat each run with further seeds, pass --seeds COUNT");
    sweep result{name, {}};
    for (int i = 0; i < count; ++i)
        result.values.push_back(from + (to - from) * i / std::max(1, count - 1));
    return result;
}

} // namespace

study::study(const run_options& options)
    : seeds(options.seeds), continued(options.continued), first_seed_(options.input.seed) {
    for (const std::string& given : options.sweeps) {
        sweeps.push_back(parse_sweep(given));
        identity_ += given + " ";
        if (sweeps.back().name == "n" && options.model == "cucker-smale")
            refuse("a sweep cannot change the dimension n");
    }
    if (sweeps.size() > 2 || (sweeps.size() == 2 && sweeps[0].name == sweeps[1].name))
        refuse("--sweep takes one parameter, or two different ones");
    if (seeds == 0 || seeds > most_runs || runs() > 2 * most_runs)
        refuse("a study has from 1 to ", 2 * most_runs, " runs, and at most ", most_runs, " seeds");
    if (sweeps.empty() && continued != continuation::none)
        refuse("--continue and --hysteresis need a --sweep");
    if (is_study() && !options.trajectory.empty())
        refuse("a sweep, or a run with several seeds, cannot write a --trajectory");
    if (is_study())
        identity_ += text("to t = ", cia::csv_number(options.t_end),
                          seeds > 1 ? text(" with ", seeds, " seeds") : "",
                          continued == continuation::none    ? ""
                          : continued == continuation::there ? ", continued"
                                                             : ", there and back");
}

study::run_point study::point(std::size_t run) const {
    const std::size_t step = run % line_length();
    run_point found{{}, first_seed_ + run / line_length() % seeds, step >= along(0)};
    if (!sweeps.empty())
        found.values.push_back(
            sweeps[0].values[found.is_on_way_back ? line_length() - 1 - step : step]);
    if (sweeps.size() > 1)
        found.values.push_back(sweeps[1].values[run / line_length() / seeds]);
    return found;
}

std::string study::describe(std::size_t run) const {
    const run_point at = point(run);
    std::string words;
    for (std::size_t k = 0; k < sweeps.size(); ++k)
        words += text(k > 0 ? ", " : "", sweeps[k].name, " = ", at.values[k]);
    if (seeds > 1)
        words += text(words.empty() ? "" : ", ", "seed ", at.seed);
    return words + (at.is_on_way_back ? ", on the way back" : "");
}

} // namespace cia_sim
