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
    double piece_length = HUGE_VAL;
    std::size_t steps = 0;
    std::size_t ends = 0; ///< Of the timeline, the dropped ones included.
};

inline constexpr double history_format = 1;

template <class Real>
std::vector<double> save_history(const run_record<Real>& record, const run_progress& at) {
    const timeline& line = record.line;
    const std::size_t ends = at.ends - line.dropped;
    std::vector<double> numbers{history_format,
                                to_double(line.degree),
                                line.grid,
                                line.is_even ? 1.0 : 0.0,
                                at.origin,
                                at.time,
                                at.clock,
                                at.piece_length,
                                to_double(at.steps),
                                to_double(line.dropped),
                                to_double(ends)};
    numbers.insert(numbers.end(), line.ends.begin(), line.ends.begin() + to_signed(ends));
    record.save(numbers);
    return numbers;
}

/// Fills a new record, whose timeline is set up for the stepper.
template <class Real>
run_progress load_history(run_record<Real>& record, const std::vector<double>& numbers) {
    saved_numbers saved(numbers);
    timeline& line = record.line;
    const bool is_adaptive = line.grid == 0;
    saved_numbers::expect(saved.number() == history_format && saved.count() == line.degree);
    line.grid = saved.number();
    line.is_even = saved.count() == 1;
    run_progress at{saved.number(), saved.number(), saved.number(), saved.number(), saved.count()};
    line.dropped = saved.count();
    const std::size_t count = saved.count();
    const double* ends = saved.take(count);
    saved_numbers::expect(count > 1 && (is_adaptive ? line.grid == 0 : line.grid > 0));
    line.ends.assign(ends, ends + count);
    at.ends = line.end_count();
    if (!is_adaptive)
        record.reserve_grid();
    record.load(saved);
    saved_numbers::expect(saved.has_ended());
    return at;
}

} // namespace cia_odeint::detail

#endif
