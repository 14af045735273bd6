#ifndef CIA_ODEINT_PARTITION_DETAIL_SEARCH_HPP
#define CIA_ODEINT_PARTITION_DETAIL_SEARCH_HPP

#include <cia_odeint/detail/row_matrix.hpp>
#include <cia_odeint/partition/options.hpp>

#include <vector>

namespace cia_odeint::detail {

void require_effort(double effort);
void require_valid(const partition_options& options);

/// Communities of the adjacency matrix, labelled from 0 in order of their first node.
std::vector<node_index> partition_rows(const row_matrix& matrix, const partition_options& options);

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/partition/detail/impl/search.ipp>
#endif

#endif
