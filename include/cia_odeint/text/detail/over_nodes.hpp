#ifndef CIA_ODEINT_TEXT_DETAIL_OVER_NODES_HPP
#define CIA_ODEINT_TEXT_DETAIL_OVER_NODES_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/expression/detail/program.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// A value for each node, or one for all.
struct node_numbers {
    const double* values;
    bool is_uniform;
};

/// A program of one root, for each node, in the user's order.
inline std::vector<double> over_nodes(const program& code, std::size_t nodes,
                                      function_ref<node_numbers(const leaf&)> numbers_of) {
    std::vector<double> result(padded(nodes));
    for (std::size_t first = 0; first < nodes; first += tile_size) {
        const std::size_t count = std::min(tile_size, nodes - first);
        const auto load = [&](const leaf& source, double* spare) -> const double* {
            const node_numbers numbers = numbers_of(source);
            if (numbers.is_uniform)
                return numbers.values;
            std::copy_n(numbers.values + first, count, spare);
            pad_rows(tile<double>(spare), 1, count);
            return spare;
        };
        code.run<double>(count, load, [&](std::size_t /*root*/) { return &result[first]; });
    }
    result.resize(nodes);
    return result;
}

} // namespace cia_odeint::detail

#endif
