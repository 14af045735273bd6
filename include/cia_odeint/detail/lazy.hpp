#ifndef CIA_ODEINT_DETAIL_LAZY_HPP
#define CIA_ODEINT_DETAIL_LAZY_HPP

#include <atomic>
#include <mutex>
#include <optional>

namespace cia_odeint::detail {

/// A value that is made when it is first asked for, by one of any number of threads.
template <class T>
class lazy {
public:
    template <class Make>
    const T& get(Make&& make) const {
        if (!is_made_.load(std::memory_order_acquire)) {
            const std::lock_guard<std::mutex> lock(mutex_);
            if (!value_)
                value_.emplace(make());
            is_made_.store(true, std::memory_order_release);
        }
        return *value_;
    }

private:
    mutable std::atomic<bool> is_made_{false};
    mutable std::mutex mutex_;
    mutable std::optional<T> value_;
};

} // namespace cia_odeint::detail

#endif
