#ifndef CIA_ODEINT_DETAIL_RANDOM_HPP
#define CIA_ODEINT_DETAIL_RANDOM_HPP

#include <cia_odeint/detail/index.hpp>

#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

// The distributions of <random> differ between standard libraries, and its engines cannot jump to
// a given node and step. Both would cost reproducibility, so these are built on SplitMix64.
namespace cia_odeint::detail {

inline constexpr std::uint64_t golden_gamma = 0x9e3779b97f4a7c15;

constexpr std::uint64_t mix_bits(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

/// Number `counter` of the stream `key`.
constexpr std::uint64_t random_bits(std::uint64_t key, std::uint64_t counter) {
    return mix_bits(key + (counter + 1) * golden_gamma);
}

/// Uniform on (0, 1).
constexpr double to_unit_interval(std::uint64_t bits) {
    return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52;
}

class random_stream {
public:
    explicit random_stream(std::uint64_t seed) : key_(random_bits(seed, 0)) {}

    std::uint64_t bits() { return random_bits(key_, counter_++); }
    double uniform() { return to_unit_interval(bits()); }
    std::size_t below(std::size_t bound) { return bits() % bound; }

    /// 0, ..., size - 1 in random order.
    std::vector<node_index> permutation(std::size_t size) {
        std::vector<node_index> order(size);
        std::iota(order.begin(), order.end(), node_index{0});
        for (std::size_t left = size; left > 1; --left)
            std::swap(order[left - 1], order[below(left)]);
        return order;
    }

private:
    std::uint64_t key_;
    std::uint64_t counter_ = 0;
};

} // namespace cia_odeint::detail

#endif
