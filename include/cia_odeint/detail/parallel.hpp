#ifndef CIA_ODEINT_DETAIL_PARALLEL_HPP
#define CIA_ODEINT_DETAIL_PARALLEL_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cstddef>

// Results do not depend on the number of threads because the data alone decides how work is cut
// into tasks, each task writes its own outputs, and partial sums are added in task order.
namespace cia_odeint::detail {

namespace cost {
/// Planning counts in loads: the time to add one cached row of two features, about a cycle.
inline constexpr double per_nanosecond = 3;
} // namespace cost

/// A number of loads as work, in nanoseconds.
constexpr std::size_t work_in(double loads) {
    return static_cast<std::size_t>(std::min(1e12, loads / cost::per_nanosecond));
}

/// Work, in about nanoseconds, below which waking threads costs more than they save.
inline constexpr std::size_t parallel_threshold = 16000;

/// The threads that a loop of this much work gets.
std::size_t threads_for(std::size_t work);

enum class schedule {
    even,     ///< Equal tasks: a thread keeps one range, and its cache, from loop to loop.
    on_demand ///< Unequal tasks.
};

/// Calls `body(task, thread)` for each task. Rethrows the exception of the first task that threw.
void parallel_for(std::size_t tasks, std::size_t threads,
                  function_ref<void(std::size_t, std::size_t)> body,
                  schedule order = schedule::even);

inline constexpr std::size_t range_size = 4096;

/// Calls `body(first, last)` on consecutive ranges of `range_size` that cover [0, size).
void parallel_ranges(std::size_t size, std::size_t work,
                     function_ref<void(std::size_t, std::size_t)> body);

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/detail/impl/parallel.ipp>
#endif

#endif
