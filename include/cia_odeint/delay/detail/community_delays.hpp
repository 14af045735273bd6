#ifndef CIA_ODEINT_DELAY_DETAIL_COMMUNITY_DELAYS_HPP
#define CIA_ODEINT_DELAY_DETAIL_COMMUNITY_DELAYS_HPP

#include <cia_odeint/detail/index.hpp>

#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// A delay for each pair of labels. With one label, there is one delay.
struct community_delays {
    std::size_t count = 1;
    std::vector<double> delays;     ///< Receiver by sender.
    std::vector<node_index> labels; ///< By the user's node; empty if `count` is 1.

    std::size_t label_of(std::size_t node) const { return labels.empty() ? 0 : labels[node]; }
    double between(std::size_t receivers, std::size_t senders) const {
        return delays[receivers * count + senders];
    }
    double operator()(std::size_t source, std::size_t target) const {
        return between(label_of(target), label_of(source));
    }
};

} // namespace cia_odeint::detail

#endif
