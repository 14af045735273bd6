#ifndef CIA_ODEINT_DETAIL_LINK_LIST_HPP
#define CIA_ODEINT_DETAIL_LINK_LIST_HPP

#include <cia_odeint/detail/tile.hpp>

#include <boost/config.hpp>

#include <array>
#include <cstddef>
#include <utility>

namespace cia_odeint::detail {

/// Up to a tile of links, by the positions of their ends.
struct link_list {
    std::array<node_index, tile_size> source;
    std::array<node_index, tile_size> target;
    std::array<double, tile_size> weight;
    std::size_t count = 0;
};

/// Sums g itself over the links that it is given, by positions in a plan's order.
class link_queue {
public:
    /// Sums the links that `generate(add)` passes to `add(target, source, weight)`. Calls that
    /// overlap must have different targets.
    template <class Generate>
    void add_links(std::size_t thread, Generate&& generate) {
        link_list& links = queue_of(thread);
        std::size_t count = 0;
        generate([&](std::size_t target, std::size_t source, double weight) {
            links.source[count] = to_index(source);
            links.target[count] = to_index(target);
            links.weight[count] = weight;
            if (BOOST_UNLIKELY(++count == tile_size))
                flush(thread, std::exchange(count, 0));
        });
        if (count > 0)
            flush(thread, count);
    }

protected:
    ~link_queue() = default;

    virtual link_list& queue_of(std::size_t thread) = 0;
    virtual void flush(std::size_t thread, std::size_t count) = 0;
};

} // namespace cia_odeint::detail

#endif
