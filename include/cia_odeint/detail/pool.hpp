#ifndef CIA_ODEINT_DETAIL_POOL_HPP
#define CIA_ODEINT_DETAIL_POOL_HPP

#include <atomic>
#include <memory>
#include <mutex>

namespace cia_odeint::detail {

/// Workspaces shared by the copies of a system. Odeint copies a system for every step, so a copy
/// cannot own one; each call borrows one instead, and calls that overlap get different ones.
template <class Workspace>
class pool {
    struct slot {
        std::atomic<bool> taken{false};
        Workspace workspace;
        std::unique_ptr<slot> next;
    };

public:
    class lease {
    public:
        explicit lease(slot& borrowed) : slot_(borrowed) {}
        lease(const lease&) = delete;
        lease& operator=(const lease&) = delete;
        ~lease() { slot_.taken.store(false, std::memory_order_release); }

        Workspace& operator*() const { return slot_.workspace; }
        Workspace* operator->() const { return &slot_.workspace; }

    private:
        slot& slot_;
    };

    lease borrow() const {
        if (take(first_))
            return lease(first_);
        const std::lock_guard<std::mutex> lock(mutex_);
        for (slot* last = &first_;; last = last->next.get()) {
            if (!last->next)
                last->next = std::make_unique<slot>();
            if (take(*last->next))
                return lease(*last->next);
        }
    }

private:
    static bool take(slot& wanted) {
        return !wanted.taken.exchange(true, std::memory_order_acquire);
    }

    mutable slot first_;
    mutable std::mutex mutex_;
};

} // namespace cia_odeint::detail

#endif
