#ifndef CIA_ODEINT_STEPPER_DETAIL_STEP_COUNTER_HPP
#define CIA_ODEINT_STEPPER_DETAIL_STEP_COUNTER_HPP

#include <algorithm>
#include <cstdint>
#include <map>
#include <mutex>

#if defined(_OPENMP)
#include <omp.h>
#endif

namespace cia_odeint::detail {

/// Numbers the steps that the copies of a stepper take. Within an OpenMP region that began after it
/// was made, each thread counts on by itself, so the numbers do not depend on who is faster.
class step_counter {
public:
    explicit step_counter(std::uint64_t first) : steps_(first) {}

    std::uint64_t taken() const {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (level() <= level_)
            return highest();
        const auto own = threads_.find(thread());
        return own != threads_.end() ? own->second.steps : steps_;
    }

    /// The number of a step of this state. A state that moves to another thread keeps its count.
    std::uint64_t next(const void* state) {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (level() <= level_) {
            steps_ = highest();
            threads_.clear();
            return steps_++;
        }
        count& own = threads_.try_emplace(thread(), count{steps_, state}).first->second;
        for (const auto& [name, other] : threads_)
            own.steps = other.state == state ? std::max(own.steps, other.steps) : own.steps;
        own.state = state;
        return own.steps++;
    }

private:
    struct count {
        std::uint64_t steps;
        const void* state; // That it stepped last.
    };

    static int level() {
#if defined(_OPENMP)
        return omp_get_level();
#else
        return 0;
#endif
    }

    /// The thread's numbers in the regions that began since.
    std::uint64_t thread() const {
        std::uint64_t name = 0;
#if defined(_OPENMP)
        for (int region = level_ + 1; region <= level(); ++region)
            name = name << 16U | static_cast<std::uint64_t>(omp_get_ancestor_thread_num(region));
#endif
        return name;
    }

    std::uint64_t highest() const {
        std::uint64_t most = steps_;
        for (const auto& [name, one] : threads_)
            most = std::max(most, one.steps);
        return most;
    }

    int level_ = level();
    std::uint64_t steps_;
    std::map<std::uint64_t, count> threads_;
    mutable std::mutex mutex_;
};

} // namespace cia_odeint::detail

#endif
