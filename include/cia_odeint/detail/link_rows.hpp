#ifndef CIA_ODEINT_DETAIL_LINK_ROWS_HPP
#define CIA_ODEINT_DETAIL_LINK_ROWS_HPP

#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/repeated_links.hpp>

#include <cmath>
#include <utility>

namespace cia_odeint::detail {

inline void require_finite_weight(std::size_t source, std::size_t target, double weight) {
    if (!std::isfinite(weight))
        fail("the link ", source, " -> ", target, " has the weight ", weight);
}

/// Is told the source, the target and two different weights of a link, and must throw.
using weight_conflict = function_ref<void(std::size_t, std::size_t, double, double)>;

/// Sorts each row, makes one link of those that are repeated, and drops zeros.
row_matrix merge_links(row_matrix given, repeated_links rule, weight_conflict conflict);

/// The adjacency matrix, with sorted rows and no zeros, of the links that `generate(emit)` passes
/// to `emit(source, target, weight)`.
template <class Generate>
row_matrix link_rows(std::size_t size, repeated_links rule, Generate&& generate,
                     weight_conflict conflict) {
    require_node_count(size);
    row_matrix given = gather_rows(size, [&](auto&& emit) {
        generate([&](std::size_t source, std::size_t target, double weight) {
            if (source >= size || target >= size)
                fail("the link ", source, " -> ", target, " is outside a network of ", size,
                     " nodes");
            require_finite_weight(source, target, weight);
            emit(target, source, weight);
        });
    });
    return merge_links(std::move(given), rule, conflict);
}

template <class Generate>
row_matrix link_rows(std::size_t size, repeated_links rule, Generate&& generate) {
    return link_rows(size, rule, generate,
                     [](std::size_t source, std::size_t target, double first, double second) {
                         fail("the link ", source, " -> ", target, " is given with the weights ",
                              first, " and ", second, "; choose repeated_links::sum, max or last");
                     });
}

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/detail/impl/link_rows.ipp>
#endif

#endif
