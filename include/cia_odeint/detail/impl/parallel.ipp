#ifndef CIA_ODEINT_DETAIL_IMPL_PARALLEL_IPP
#define CIA_ODEINT_DETAIL_IMPL_PARALLEL_IPP

#include <cia_odeint/detail/parallel.hpp>

#include <algorithm>
#include <cstddef>
#include <exception>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace cia_odeint::detail {

CIA_ODEINT_INLINE std::size_t threads_for([[maybe_unused]] std::size_t work) {
#if defined(_OPENMP)
    if (work >= parallel_threshold && omp_in_parallel() == 0)
        return static_cast<std::size_t>(omp_get_max_threads());
#endif
    return 1;
}

CIA_ODEINT_INLINE void parallel_for(std::size_t tasks, [[maybe_unused]] std::size_t threads,
                                    function_ref<void(std::size_t, std::size_t)> body,
                                    [[maybe_unused]] schedule order) {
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

CIA_ODEINT_INLINE void parallel_ranges(std::size_t size, std::size_t work,
                                       function_ref<void(std::size_t, std::size_t)> body) {
    parallel_for(divide_up(size, range_size), threads_for(work),
                 [&](std::size_t task, std::size_t /*thread*/) {
                     body(task * range_size, std::min(size, (task + 1) * range_size));
                 });
}

} // namespace cia_odeint::detail

#endif
