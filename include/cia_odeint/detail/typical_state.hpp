#ifndef CIA_ODEINT_DETAIL_TYPICAL_STATE_HPP
#define CIA_ODEINT_DETAIL_TYPICAL_STATE_HPP

#include <cia_odeint/detail/distribution.hpp>
#include <cia_odeint/detail/random.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

// A pivot for a set of nodes: the median of a sample. From any point, about half of the set is at
// least as far as the median is, so offsets from it are never much larger than the true
// differences.
namespace cia_odeint::detail {

class node_sample {
public:
    static constexpr std::size_t most = 15;

    /// One from each of `most` equal parts of [first, last).
    node_sample(std::size_t first, std::size_t last) : count_(std::min(most, last - first)) {
        for (std::size_t k = 0; k < count_; ++k)
            nodes_[k] = first + (k * (last - first) + random_bits(0, k) % (last - first)) / count_;
    }

    /// Of the nodes below `size`, each as often as its share of the `total` weight.
    template <class Weight>
    node_sample(std::size_t size, double total, Weight weight) {
        double before = 0;
        for (std::size_t node = 0; node < size; ++node)
            for (before += std::abs(weight(node));
                 count_ < most && before * most > total * (to_double(count_) + 0.5);)
                nodes_[count_++] = node;
    }

    /// Of the finite ones among `value(node)`; 0 if there are none.
    template <class Value>
    double median(Value value) const {
        auto [values, count] = finite_values(value);
        std::nth_element(values.data(), values.data() + count / 2, values.data() + count);
        return values[count / 2];
    }

    /// The second lowest and the second highest of them.
    template <class Value>
    std::pair<double, double> core(Value value) const {
        auto [values, count] = finite_values(value);
        std::sort(values.data(), values.data() + count);
        return count > 2 ? std::pair(values[1], values[count - 2])
                         : std::pair(values[0], values[0]);
    }

private:
    template <class Value>
    std::pair<std::array<double, most>, std::size_t> finite_values(Value value) const {
        std::array<double, most> values{};
        std::size_t count = 0;
        for (std::size_t k = 0; k < count_; ++k)
            if (const auto x = static_cast<double>(value(nodes_[k])); std::isfinite(x))
                values[count++] = x;
        return {values, count};
    }

    std::array<std::size_t, most> nodes_{};
    std::size_t count_ = 0;
};

/// Each set has a row of `width` numbers: the weight of its nodes that are here, and then their
/// values. They become the weight of all its nodes, and the weighted means. Collective.
inline void average_over(const distribution& scope, std::vector<double>& rows, std::size_t width) {
    if (scope.is_whole())
        return;
    for (std::size_t i = 0; i < rows.size(); ++i)
        rows[i] *= i % width > 0 ? rows[i - i % width] : 1;
    scope.sum(rows.data(), rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i)
        rows[i] /= i % width > 0 && rows[i - i % width] > 0 ? rows[i - i % width] : 1;
}

} // namespace cia_odeint::detail

#endif
