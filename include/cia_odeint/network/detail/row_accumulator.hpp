#ifndef CIA_ODEINT_NETWORK_DETAIL_ROW_ACCUMULATOR_HPP
#define CIA_ODEINT_NETWORK_DETAIL_ROW_ACCUMULATOR_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/index.hpp>

#include <cstddef>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Adds up the pieces of one row, at a cost in the columns touched.
class row_accumulator {
public:
    void resize(std::size_t columns) {
        at_least(values_, columns);
        at_least(seen_, columns);
    }

    void add(std::size_t column, double value) {
        if (std::exchange(seen_[column], char{1}) == 0) {
            touched_.push_back(to_index(column));
            values_[column] = value;
        } else {
            values_[column] += value;
        }
    }

    double at(std::size_t column) const { return seen_[column] != 0 ? values_[column] : 0.0; }

    /// A column's value, which it then forgets.
    double take(std::size_t column) {
        return seen_[column] != 0 ? std::exchange(values_[column], 0.0) : 0.0;
    }

    /// Calls `visit(column, value)` for each non-zero, and starts a new row.
    template <class Visit>
    void drain(Visit&& visit) {
        finished_.swap(touched_); // First, so that an exception from `visit` leaves no residue.
        touched_.clear();
        for (const node_index column : finished_)
            seen_[column] = 0;
        for (const node_index column : finished_)
            if (values_[column] != 0)
                visit(column, values_[column]);
    }

private:
    std::vector<double> values_;
    std::vector<char> seen_;
    std::vector<node_index> touched_;
    std::vector<node_index> finished_;
};

} // namespace cia_odeint::detail

#endif
