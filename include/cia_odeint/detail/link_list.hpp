#ifndef CIA_ODEINT_DETAIL_LINK_LIST_HPP
#define CIA_ODEINT_DETAIL_LINK_LIST_HPP

#include <cia_odeint/detail/tile.hpp>

#include <array>
#include <cstddef>

namespace cia_odeint::detail {

/// Up to a tile of links, by the positions of their ends.
struct link_list {
    std::array<node_index, tile_size> source;
    std::array<node_index, tile_size> target;
    std::array<double, tile_size> weight;
    std::size_t count = 0;
};

} // namespace cia_odeint::detail

#endif
