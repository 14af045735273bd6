#ifndef CIA_ODEINT_DELAY_DETAIL_DELAYED_LINKS_HPP
#define CIA_ODEINT_DELAY_DETAIL_DELAYED_LINKS_HPP

#include <cia_odeint/delay/detail/delay_memory.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/node_order.hpp>
#include <cia_odeint/detail/tile.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <tuple>
#include <vector>

namespace cia_odeint::detail {

struct delayed_link {
    node_index source;
    node_index target;
    double weight;
    double delay;
};

/// Links with a delay each, between positions in some order. They are sorted by the receiver's tile
/// and then by delay, so that neighbours read the same samples.
class delayed_links {
public:
    /// `generate(visit)` calls `visit(target, source, weight)` for about `expected` links, and
    /// `delay_of(source, target)` gives their delays, both by the user's nodes.
    template <class Generate, class DelayOf>
    delayed_links(std::size_t nodes, const node_order& order, double expected, Generate generate,
                  const DelayOf& delay_of)
        : starts_(tile_count(nodes) + 1) {
        if (const double bytes = expected * sizeof(delayed_link); bytes > physical_bytes())
            fail("these delays need the network's ", expected, " links one by one, which takes ",
                 bytes / 1e9, " GB, but the machine has ", physical_bytes() / 1e9, " GB");
        generate([&](std::size_t m, std::size_t l, double weight) {
            const double delay = delay_of(l, m);
            if (!(delay >= 0 && std::isfinite(delay)))
                fail("a delay must be finite and not negative, but that of the link from node ", l,
                     " to node ", m, " is ", delay);
            links_.push_back(
                {to_index(order.position_of(l)), to_index(order.position_of(m)), weight, delay});
            ++starts_[links_.back().target / tile_size + 1];
            delays.add(delay);
        });
        const auto key = [](const delayed_link& one) {
            return std::tuple(one.target / tile_size, one.delay, one.target, one.source);
        };
        std::sort(links_.begin(), links_.end(),
                  [&](const delayed_link& a, const delayed_link& b) { return key(a) < key(b); });
        for (std::size_t t = 1; t < starts_.size(); ++t)
            starts_[t] += starts_[t - 1];
    }

    delay_set delays;

    const std::vector<delayed_link>& all() const { return links_; }
    /// The links into the tile that starts at this position.
    const delayed_link* begin(std::size_t first) const {
        return links_.data() + starts_[first / tile_size];
    }
    const delayed_link* end(std::size_t first) const { return begin(first + tile_size); }

private:
    std::vector<delayed_link> links_;
    std::vector<std::size_t> starts_;
};

/// The value at a stencil's time, from samples that are `width` apart.
template <class Real>
double interpolated(const stencil& when, const Real* samples, std::size_t width) {
    double value = 0;
    for (std::size_t j = 0; j < when.count; ++j)
        value += when.weights[j] * static_cast<double>(samples[j * width]);
    return value;
}

} // namespace cia_odeint::detail

#endif
