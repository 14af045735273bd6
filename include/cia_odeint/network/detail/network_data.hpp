#ifndef CIA_ODEINT_NETWORK_DETAIL_NETWORK_DATA_HPP
#define CIA_ODEINT_NETWORK_DETAIL_NETWORK_DATA_HPP

#include <cia_odeint/network/detail/community_split.hpp>
#include <cia_odeint/network/detail/in_strength.hpp>
#include <cia_odeint/network/detail/plan_choice.hpp>

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// What the copies of a network share.
class network_data {
public:
    using strength_finder = std::function<std::vector<double>(const std::shared_ptr<const plan>&)>;

    network_data(std::shared_ptr<const plan> forms, plan_choice choice,
                 std::function<community_split()> find_split,
                 strength_finder find_strengths = in_strengths)
        : description(std::move(forms)), plans(std::move(choice)),
          find_split_(std::move(find_split)), find_strengths_(std::move(find_strengths)) {}

    const std::shared_ptr<const plan> description; ///< The plan that its links are listed from.
    const plan_choice plans;

    /// Found on first use.
    const community_split& split() const {
        const std::lock_guard<std::mutex> lock(split_mutex_);
        if (!split_)
            split_ = find_split_();
        return *split_;
    }

    /// sum_l |a_ml|. Computed on first use, and then shared by all systems.
    const std::vector<double>& in_strength() const {
        const std::lock_guard<std::mutex> lock(strength_mutex_);
        if (!strengths_)
            strengths_ = find_strengths_(description);
        return *strengths_;
    }

private:
    std::function<community_split()> find_split_;
    strength_finder find_strengths_;
    mutable std::mutex split_mutex_;
    mutable std::optional<community_split> split_;
    mutable std::mutex strength_mutex_;
    mutable std::optional<std::vector<double>> strengths_;
};

} // namespace cia_odeint::detail

#endif
