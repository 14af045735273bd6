#ifndef CIA_ODEINT_DETAIL_PARALLEL_HPP
#define CIA_ODEINT_DETAIL_PARALLEL_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cstddef>
#include <exception>

#if defined(_OPENMP)
#include <omp.h>
#endif

// Results do not depend on the number of threads because the data alone decides how work is cut
// into tasks, each task writes its own outputs, and partial sums are added in task order.
namespace cia_odeint::detail {

namespace cost {
/// Planning counts in loads: the time to add one cached row of two features, about a cycle.
inline constexpr double per_nanosecond = 3;
} // namespace cost

/// Work, in about nanoseconds, below which waking threads costs more than they save.
inline constexpr std::size_t parallel_threshold = 16000;

/// The threads that a loop of this much work gets.
inline std::size_t threads_for([[maybe_unused]] std::size_t work) {
#if defined(_OPENMP)
    if (work >= parallel_threshold && omp_in_parallel() == 0)
        return static_cast<std::size_t>(omp_get_max_threads());
#endif
    return 1;
}

enum class schedule {
    even,     ///< Equal tasks: a thread keeps one range, and its cache, from loop to loop.
    on_demand ///< Unequal tasks.
};

/// Calls `body(task, thread)` for each task. Rethrows the exception of the first task that threw.
inline void parallel_for(std::size_t tasks, [[maybe_unused]] std::size_t threads,
                         function_ref<void(std::size_t, std::size_t)> body,
                         [[maybe_unused]] schedule order = schedule::even) {
#if defined(_OPENMP)
    if (threads > 1 && tasks > 1) {
        std::exception_ptr error;
        std::size_t failed_task = tasks;
        const auto run = [&](std::size_t task) {
            try {
                body(task, static_cast<std::size_t>(omp_get_thread_num()));
            } catch (...) {
#pragma omp critical(cia_odeint_error)
                if (task < failed_task) {
                    failed_task = task;
                    error = std::current_exception();
                }
            }
        };
        const auto team = static_cast<int>(threads);
        const auto chunk = static_cast<int>(std::max<std::size_t>(1, tasks / (16 * threads)));
        if (order == schedule::even) {
#pragma omp parallel for schedule(static) num_threads(team)
            for (std::ptrdiff_t task = 0; task < to_signed(tasks); ++task)
                run(static_cast<std::size_t>(task));
        } else {
#pragma omp parallel for schedule(dynamic, chunk) num_threads(team)
            for (std::ptrdiff_t task = 0; task < to_signed(tasks); ++task)
                run(static_cast<std::size_t>(task));
        }
        if (error)
            std::rethrow_exception(error);
        return;
    }
#endif
    for (std::size_t task = 0; task < tasks; ++task)
        body(task, 0);
}

inline constexpr std::size_t range_size = 4096;

/// Calls `body(first, last)` on consecutive ranges of `range_size` that cover [0, size).
inline void parallel_ranges(std::size_t size, std::size_t work,
                            function_ref<void(std::size_t, std::size_t)> body) {
    parallel_for(divide_up(size, range_size), threads_for(work),
                 [&](std::size_t task, std::size_t /*thread*/) {
                     body(task * range_size, std::min(size, (task + 1) * range_size));
                 });
}

} // namespace cia_odeint::detail

#endif
