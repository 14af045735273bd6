#ifndef CIA_ODEINT_NETWORK_DETAIL_ROW_WALKER_HPP
#define CIA_ODEINT_NETWORK_DETAIL_ROW_WALKER_HPP

#include <cia_odeint/network/detail/plan.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// Visits the true links of a plan's rows: what a block adds and a correction takes back is never
/// seen. Rows are this process's positions, and columns those among all processes.
class row_walker {
public:
    /// Collective. It keeps a copy of the plan's single entries.
    explicit row_walker(std::shared_ptr<const plan> matrix) : plan_(std::move(matrix)) {
        for (const auto& one : plan_->forms())
            listers_.push_back(one->pieces(*plan_->scope));
    }

    std::size_t columns() const { return plan_->scope->total(plan_->size); }

    /// Gathers a row, at a cost in its single entries.
    void open(std::size_t row, row_pieces& pieces) const {
        pieces.runs.clear();
        pieces.entries.resize(columns());
        pieces.entries.drain([](std::size_t /*column*/, double /*value*/) {});
        for (const piece_lister& list : listers_)
            list(row, pieces);
    }

    /// One entry of an open row.
    static double at(const row_pieces& pieces, std::size_t column) {
        double weight = pieces.entries.at(column);
        for (const column_run& run : pieces.runs)
            weight += run.first <= column && column < run.last ? run.weight : 0;
        return weight;
    }

    /// Calls `visit(column, weight)` for each link of an open row.
    template <class Visit>
    static void walk(row_pieces& pieces, Visit&& visit) {
        for (const column_run& run : pieces.runs)
            for (std::size_t column = run.first; column < run.last; ++column)
                if (const double weight = run.weight + pieces.entries.take(column); weight != 0)
                    visit(column, weight);
        pieces.entries.drain(visit);
    }

private:
    std::shared_ptr<const plan> plan_;
    std::vector<piece_lister> listers_;
};

} // namespace cia_odeint::detail

#endif
