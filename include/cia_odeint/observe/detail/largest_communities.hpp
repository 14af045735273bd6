#ifndef CIA_ODEINT_OBSERVE_DETAIL_LARGEST_COMMUNITIES_HPP
#define CIA_ODEINT_OBSERVE_DETAIL_LARGEST_COMMUNITIES_HPP

#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/partition/node_partition.hpp>

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

/// At most so many, from the largest down. It is collective.
inline std::vector<std::size_t> largest_communities(const node_partition& communities,
                                                    std::size_t most,
                                                    const distribution& scope = *undistributed()) {
    std::vector<double> sizes(communities.community_count());
    for (std::size_t c = 0; c < sizes.size(); ++c)
        sizes[c] = static_cast<double>(communities.size_of(c));
    scope.together([&] { scope.sum(sizes.data(), sizes.size()); });
    std::vector<std::size_t> by_size(sizes.size());
    std::iota(by_size.begin(), by_size.end(), std::size_t{0});
    std::stable_sort(by_size.begin(), by_size.end(),
                     [&](std::size_t a, std::size_t b) { return sizes[a] > sizes[b]; });
    by_size.resize(std::min(by_size.size(), most));
    return by_size;
}

} // namespace cia_odeint::detail

#endif
