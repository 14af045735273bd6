#ifndef CIA_ODEINT_NETWORK_DETAIL_PLAN_NETWORK_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLAN_NETWORK_HPP

#include <cia_odeint/detail/link_rows.hpp>
#include <cia_odeint/network/network.hpp>

#include <cstddef>
#include <optional>

namespace cia_odeint::detail {

/// The user's communities, or none if they are to be found.
using given_communities = std::optional<node_partition>;

/// Whether a dense product is sure to win, from a sample of `entry(row, column)`.
bool goes_dense(std::size_t size, entry_lookup entry, const network_options& options);

/// The matrix is stored once. Its communities play no part, so they wait until they are asked for.
network dense_network(std::size_t size, function_ref<void(entry_sink)> generate,
                      const given_communities& given, const network_options& options);

/// For a matrix with sorted rows.
network plan_network(const row_matrix& matrix, const given_communities& given,
                     const network_options& options);

} // namespace cia_odeint::detail

#if !defined(CIA_ODEINT_COMPILED)
#include <cia_odeint/network/detail/impl/plan_network.ipp>
#endif

#endif
