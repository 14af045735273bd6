#ifndef CIA_ODEINT_NETWORK_DETAIL_PLANNER_SEARCH_BUDGET_HPP
#define CIA_ODEINT_NETWORK_DETAIL_PLANNER_SEARCH_BUDGET_HPP

#include <cia_odeint/network/detail/planner/row_likeness.hpp>
#include <cia_odeint/network/options.hpp>

#include <algorithm>
#include <cmath>

// A search is worth its time if
//
//     saving * evaluations > price * (entries + 8 nodes).
//
// The saving is the hoped share of an evaluation's loads, from `row_likeness`. The evaluations are
// those that the user expects, times the effort. From a million expected evaluations on, every
// search counts as worth it. Prices and hopes are constants, so a plan never depends on a clock.
namespace cia_odeint::detail {

namespace cost {
// The prices of the searches, in loads for each entry that they are given.
inline constexpr double community_search = 300;
inline constexpr double block_search = 500;
inline constexpr double ring_search = 100;
inline constexpr double quick_sharing = 250;
inline constexpr double close_sharing = 600;
} // namespace cost

/// Weighs what a search costs against what it may save in the evaluations that the user expects.
class search_budget {
public:
    /// Without effort only the communities are sought, and only where they plainly pay.
    explicit search_budget(const network_options& options)
        : is_unlimited_(options.expected_evaluations >= 1e6),
          evaluations_(options.effort > 0 ? options.expected_evaluations * options.effort
                                          : std::min(options.expected_evaluations, 3000.0)) {}

    bool is_unlimited() const { return is_unlimited_; }

    /// `saving` is in loads for each evaluation. To a search, a node is as much work as 8 entries.
    bool repays(double saving, double price, const row_matrix& searched) const {
        return is_unlimited_ ||
               saving * evaluations_ > price * to_double(searched.entries() + 8 * searched.size());
    }

private:
    bool is_unlimited_;
    double evaluations_;
};

/// The share of the loads that shared sums tend to save. It is a fit to real networks.
inline double hope_of_sharing(const row_likeness& rows) {
    return rows.mean(
        [](row_likeness::sample row) { return 0.55 * row.share * row.share * row.share; });
}

/// What blocks may save beyond that. Shared sums do about as well until rows are long.
inline double hope_of_blocks(const row_likeness& rows) {
    return rows.mean([](row_likeness::sample row) {
        const double length = std::min(1.0, row.length / 500);
        return row.share * row.share * length * std::sqrt(length);
    });
}

} // namespace cia_odeint::detail

#endif
