#ifndef CIA_ODEINT_NETWORK_BLOCK_OPTIONS_HPP
#define CIA_ODEINT_NETWORK_BLOCK_OPTIONS_HPP

#include <cstddef>

namespace cia_odeint {

enum class self_loops { no, yes };
enum class directedness { undirected, directed };

/// An entry of S: +1 adds the link from `source` to `target`, and -1 removes it from a block.
struct correction {
    std::size_t source;
    std::size_t target;
    double weight;
};

struct block_options {
    self_loops loops = self_loops::no;
    /// Undirected corrections act both ways. One that is repeated counts once.
    directedness direction = directedness::undirected;
};

} // namespace cia_odeint

#endif
