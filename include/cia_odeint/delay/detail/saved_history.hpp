#ifndef CIA_ODEINT_DELAY_DETAIL_SAVED_HISTORY_HPP
#define CIA_ODEINT_DELAY_DETAIL_SAVED_HISTORY_HPP

#include <cia_odeint/delay/detail/run_record.hpp>
#include <cia_odeint/delay/detail/saved_numbers.hpp>

#include <cmath>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// How far a run's accepted steps have come.
struct run_progress {
    double origin = 0; ///< The user's time at the start,
    double time = 0;   ///< and now.
    double clock = 0;  ///< The timeline's.
    std::size_t steps = 0;
    std::size_t ends = 0; ///< Of the timeline, the dropped ones included.
};

// A saved history has the format 2 if its timeline holds jumps, and otherwise 1. Both have a number
// that is no longer read.

template <class Real>
std::vector<double> save_history(const run_record<Real>& record, const run_progress& at) {
    const timeline& line = record.line;
    const std::size_t ends = at.ends - line.dropped;
    std::vector<double> numbers{line.holds_jumps ? 2.0 : 1.0,
                                to_double(line.degree),
                                line.grid,
                                line.is_even ? 1.0 : 0.0,
                                at.origin,
                                at.time,
                                at.clock,
                                HUGE_VAL,
                                to_double(at.steps),
                                to_double(line.dropped),
                                to_double(ends)};
    numbers.insert(numbers.end(), line.ends.begin(), line.ends.begin() + to_signed(ends));
    record.save(numbers);
    return numbers;
}

/// Fills a new record, whose timeline is set up for the stepper. With resets, the run goes on
/// with the pieces that it began with.
template <class Real>
run_progress load_history(run_record<Real>& record, const std::vector<double>& numbers) {
    saved_numbers saved(numbers);
    timeline& line = record.line;
    const bool is_adaptive = line.grid == 0;
    const std::size_t format = saved.count();
    const std::size_t degree = saved.count();
    saved_numbers::expect(format == 1 || (format == 2 && line.holds_jumps));
    saved_numbers::expect(degree == line.degree ||
                          (format == 1 && line.holds_jumps && degree == 1));
    line.degree = degree;
    line.holds_jumps = format == 2;
    line.grid = saved.number();
    line.is_even = saved.count() == 1;
    run_progress at{saved.number(), saved.number(), saved.number()};
    saved.number();
    at.steps = saved.count();
    line.dropped = saved.count();
    const std::size_t count = saved.count();
    const double* ends = saved.take(count);
    saved_numbers::expect(count > 1 && (is_adaptive ? line.grid == 0 : line.grid > 0));
    line.ends.assign(ends, ends + count);
    at.ends = line.end_count();
    if (!is_adaptive && line.is_even)
        record.reserve_grid();
    record.load(saved);
    saved_numbers::expect(saved.has_ended());
    return at;
}

} // namespace cia_odeint::detail

#endif
