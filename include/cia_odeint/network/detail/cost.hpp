#ifndef CIA_ODEINT_NETWORK_DETAIL_COST_HPP
#define CIA_ODEINT_NETWORK_DETAIL_COST_HPP

#include <cia_odeint/detail/index.hpp>

#include <cstddef>

namespace cia_odeint::detail {

/// Times are counted in loads. One load fetches a sender's two features from the cache, and adds
/// them. The figures are constants, not measurements, so that planning is deterministic.
namespace cost {
inline constexpr double weighted_load = 0.6; // On top of the load.
inline constexpr double run = 3;             // Starting a row's sum, and storing it.
inline constexpr double permuted_row = 3;
} // namespace cost

/// The cost of a load of this many features.
inline double load_cost(std::size_t features) {
    const auto one_table = [](std::size_t n) { return n > 4 ? 2.4 : n > 2 ? 1.4 : n > 0 ? 1 : 0; };
    return to_double(features / 8) * one_table(8) + one_table(features % 8);
}

} // namespace cia_odeint::detail

#endif
