#ifndef CIA_ODEINT_DETAIL_RECENT_VALUES_HPP
#define CIA_ODEINT_DETAIL_RECENT_VALUES_HPP

#include <algorithm>
#include <cstddef>
#include <mutex>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The values of a dear function for the keys that were last asked for.
template <class Key, class Value>
class recent_values {
public:
    template <class Compute>
    Value get(const Key& key, Compute&& compute) const {
        const std::lock_guard<std::mutex> lock(mutex_);
        auto found = std::find_if(kept_.begin(), kept_.end(),
                                  [&](const auto& entry) { return entry.first == key; });
        if (found == kept_.end()) {
            Value value = compute();
            if (kept_.size() == capacity)
                kept_.pop_back();
            found = kept_.emplace(kept_.end(), key, std::move(value));
        }
        std::rotate(kept_.begin(), found, found + 1);
        return kept_.front().second;
    }

private:
    static constexpr std::size_t capacity = 64;

    mutable std::mutex mutex_;
    mutable std::vector<std::pair<Key, Value>> kept_;
};

} // namespace cia_odeint::detail

#endif
