#ifndef CIA_ODEINT_COUPLING_DETAIL_SORT_BY_VALUE_HPP
#define CIA_ODEINT_COUPLING_DETAIL_SORT_BY_VALUE_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/index.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
struct valued_node {
    Real value;
    node_index node;
};

/// Sorts finite values by dealing them into buckets of equal width, and crowded buckets again.
/// That is O(n) for a smooth density or a few clusters, and O(n log n) at worst.
/// `spare` has room for `count` nodes. `counts` is a stack, used from `base` on.
template <class Real>
void sort_by_value(valued_node<Real>* nodes, std::size_t count, valued_node<Real>* spare,
                   std::vector<node_index>& counts, std::size_t base = 0, int depth = 0) {
    constexpr std::size_t crowded = 24;
    const auto less = [](const auto& a, const auto& b) { return a.value < b.value; };
    if (count <= crowded || depth == 3)
        return std::sort(nodes, nodes + count, less);
    Real low = nodes[0].value;
    Real high = low;
    for (std::size_t i = 0; i < count; ++i) {
        low = std::min(low, nodes[i].value);
        high = std::max(high, nodes[i].value);
    }
    if (low == high)
        return;
    const std::size_t buckets = std::min<std::size_t>(2 * count, 1U << 16U);
    const Real scale = static_cast<Real>(buckets - 1) / (high - low);
    if (!(scale > 0 && std::isfinite(scale)))
        return std::sort(nodes, nodes + count, less);
    const auto bucket = [&](const valued_node<Real>& x) {
        return static_cast<node_index>((x.value - low) * scale);
    };

    node_index* next = at_least(counts, base + buckets + 1) + base;
    std::fill_n(next, buckets + 1, node_index{0});
    for (std::size_t i = 0; i < count; ++i)
        ++next[bucket(nodes[i]) + 1];
    const bool any_crowded = *std::max_element(next, next + buckets + 1) > crowded;
    std::partial_sum(next, next + buckets, next);
    for (std::size_t i = 0; i < count; ++i)
        spare[next[bucket(nodes[i])]++] = nodes[i];
    for (std::size_t b = 0, first = 0; any_crowded && b < buckets; first = counts[base + b++])
        if (counts[base + b] - first > crowded)
            sort_by_value(spare + first, counts[base + b] - first, nodes + first, counts,
                          base + buckets + 1, depth + 1);

    for (std::size_t i = 0; i < count; ++i) { // By insertion: no node is far from its place.
        std::size_t place = i;
        for (; place > 0 && less(spare[i], nodes[place - 1]); --place)
            nodes[place] = nodes[place - 1];
        nodes[place] = spare[i];
    }
}

} // namespace cia_odeint::detail

#endif
