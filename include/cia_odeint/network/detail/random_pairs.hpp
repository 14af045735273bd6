#ifndef CIA_ODEINT_NETWORK_DETAIL_RANDOM_PAIRS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_RANDOM_PAIRS_HPP

#include <cia_odeint/detail/random.hpp>

#include <array>
#include <cstdint>
#include <utility>

namespace cia_odeint::detail {

/// The unordered pairs of different nodes, in a random order that takes no memory.
///
/// A pair is a node and a gap to the next one, round a circle. A Feistel network permutes those
/// two numbers, so the pairs are distinct by construction.
class random_pairs {
public:
    random_pairs(std::uint64_t nodes, std::uint64_t seed) : nodes_(nodes), gaps_(nodes / 2) {
        random_stream random(seed);
        for (std::uint64_t& key : keys_)
            key = random.bits();
    }

    /// Calls `visit(a, b)` for the pairs from number `first` up to `last`.
    template <class Visit>
    void for_each(std::uint64_t first, std::uint64_t last, Visit&& visit) const {
        while (first < last) {
            const std::uint64_t gap = first / nodes_;
            for (std::uint64_t node = first % nodes_; node < nodes_ && first < last;
                 ++node, ++first) {
                const auto [a, b] = at(node, gap);
                visit(a, b);
            }
        }
    }

private:
    static std::uint64_t add(std::uint64_t a, std::uint64_t b, std::uint64_t modulus) {
        return a + b >= modulus ? a + b - modulus : a + b;
    }

    static std::uint64_t below(std::uint64_t bits, std::uint64_t bound) {
        return bound >> 32 == 0 ? ((bits >> 32) * bound) >> 32 : bits % bound;
    }

    std::pair<std::uint64_t, std::uint64_t> at(std::uint64_t node, std::uint64_t gap) const {
        // With an even number of nodes, opposite ones would be paired twice: permute on past them.
        do {
            for (std::size_t round = 0; round < keys_.size(); round += 2) {
                gap = add(gap, below(random_bits(keys_[round], node), gaps_), gaps_);
                node = add(node, below(random_bits(keys_[round + 1], gap), nodes_), nodes_);
            }
        } while (2 * (gap + 1) == nodes_ && node >= gaps_);
        return {node, add(node, gap + 1, nodes_)};
    }

    std::uint64_t nodes_;
    std::uint64_t gaps_;
    std::array<std::uint64_t, 4> keys_{};
};

/// The pairs that `flips_per_node` asks for.
inline std::uint64_t flipped_pairs(std::uint64_t nodes, double flips_per_node) {
    require_non_negative(flips_per_node, "flips_per_node");
    const auto size = static_cast<double>(nodes);
    if (nodes > 0 && flips_per_node > size - 1)
        fail("a node cannot have ", flips_per_node, " flips among ", nodes, " nodes");
    return static_cast<std::uint64_t>(flips_per_node * size / 2);
}

} // namespace cia_odeint::detail

#endif
