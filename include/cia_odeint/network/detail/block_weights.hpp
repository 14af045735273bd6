#ifndef CIA_ODEINT_NETWORK_DETAIL_BLOCK_WEIGHTS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_BLOCK_WEIGHTS_HPP

#include <cia_odeint/detail/matrix_view.hpp>
#include <cia_odeint/network/block_options.hpp>
#include <cia_odeint/network/detail/block_matrix.hpp>

#include <cmath>
#include <cstddef>
#include <utility>

namespace cia_odeint::detail {

inline row_matrix unit_blocks(std::size_t groups) {
    row_matrix weights;
    for (std::size_t g = 0; g < groups; ++g) {
        weights.append(g, 1);
        weights.end_row();
    }
    return weights;
}

inline row_matrix block_weights(matrix_view weights, std::size_t groups) {
    if (weights.rows != groups || weights.columns != groups)
        fail("the block weights are ", weights.rows, " x ", weights.columns, ", but there are ",
             groups, " communities");
    row_matrix rows;
    for (std::size_t g = 0; g < groups; ++g) {
        for (std::size_t h = 0; h < groups; ++h) {
            if (!std::isfinite(weights(g, h)))
                fail("the block weight (", g, ", ", h, ") is ", weights(g, h));
            if (weights(g, h) != 0)
                rows.append(h, weights(g, h));
        }
        rows.end_row();
    }
    return rows;
}

inline void set_weights(block_matrix& blocks, row_matrix weights, self_loops loops) {
    blocks.weights = std::move(weights);
    for (std::size_t g = 0; g < blocks.weights.size(); ++g)
        blocks.diagonal.push_back(loops == self_loops::yes ? 0.0 : -blocks.weight(g, g));
}

} // namespace cia_odeint::detail

#endif
