#ifndef CIA_ODEINT_NETWORK_DETAIL_ROW_TOTALS_HPP
#define CIA_ODEINT_NETWORK_DETAIL_ROW_TOTALS_HPP

#include <cia_odeint/detail/index.hpp>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cia_odeint::detail {

/// For each node, the number of links into it and the sum of their absolute weights.
struct row_totals {
    std::vector<std::int64_t> links;
    std::vector<double> strength;
    bool has_negative = false;
    /// Whether entries that may overlap were counted apart. Then `links` is an upper bound, and so
    /// is `strength` if signs differ.
    bool may_overlap = false;

    explicit row_totals(std::size_t size) : links(size), strength(size) {}

    /// Counts `times` more entries, or fewer, of one value.
    void add(std::size_t node, double value, std::int64_t times = 1) {
        if (value == 0)
            return;
        links[node] += times;
        strength[node] += static_cast<double>(times) * std::abs(value);
        has_negative = has_negative || (value < 0 && times > 0);
    }

    void change(std::size_t node, double before, double by) {
        add(node, before, -1);
        add(node, before + by);
    }
};

} // namespace cia_odeint::detail

#endif
