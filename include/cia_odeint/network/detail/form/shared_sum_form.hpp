#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_SHARED_SUM_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_SHARED_SUM_FORM_HPP

#include <cia_odeint/detail/magnitude.hpp>
#include <cia_odeint/network/detail/form/sparse_form.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// A matrix whose rows have sums in common, as a product of sparse matrices. Stage i computes some
// sums y_i = B_i (s, y_1, ..., y_(i-1)) of the features s and of earlier sums. The nodes then get
// C (s, y_1, y_2, ...). A product costs a load for each entry of C and of the B_i, and differs from
// the plain one only in its rounding. planner/draft/shared_sums.hpp finds the sums.
namespace cia_odeint::detail {

namespace cost {
inline constexpr double stage = 60;
} // namespace cost

/// Sums that rows have in common. Each stage appends its rows to the table, after the nodes, and
/// reads only the rows before its own. The nodes' rows read them all.
struct staged_sums {
    std::vector<sparse_matrix> stages;
    sparse_matrix nodes;
};

template <class Real>
class shared_sum_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit shared_sum_product(const staged_sums& sums) : sums_(sums) {}

    void prepare(std::size_t threads) override {
        Real* rows = table.rows + table.size * table.lanes;
        for (const sparse_matrix& stage : sums_.stages) {

            const auto sum_panel = [&](std::size_t panel, std::size_t /*thread*/) {
                table.multiply(stage, panel, table.rows,
                               rows + panel * stage.panel_rows() * table.lanes, sum_mode::assign);
            };
            if (stage.rows() <= stage.panel_rows())
                sum_panel(0, 0);
            else
                parallel_for(stage.panels(), std::min(threads, threads_for(stage.loads() / 2)),
                             sum_panel, schedule::on_demand);
            rows += stage.rows() * table.lanes;
        }
    }

    void add_to(std::size_t first, std::size_t /*last*/, Real* sums) const override {
        table.multiply(sums_.nodes, first / sums_.nodes.panel_rows(), table.rows, sums,
                       sum_mode::add);
    }
    void assign_to(std::size_t first, std::size_t /*last*/, Real* sums) const override {
        table.multiply(sums_.nodes, first / sums_.nodes.panel_rows(), table.rows, sums,
                       sum_mode::assign);
    }

    bool has_finite_sums() const override {
        return all_finite(table.rows + table.size * table.lanes,
                          (sums_.nodes.columns() - table.size) * table.lanes);
    }

private:
    const staged_sums& sums_;
};

class shared_sum_form final : public basic_form<shared_sum_form, shared_sum_product>,
                              public staged_sums {
public:
    static constexpr std::string_view name = "shared sums";

    explicit shared_sum_form(staged_sums sums)
        : basic_form(sums.nodes.rows()), staged_sums(std::move(sums)) {}

    /// Writes each sum out.
    row_lister rows(row_filter wanted) const override {
        return [this, all = unpacked(wanted)](std::size_t row, row_sink sink) {
            expand(all, row, 1, sink);
        };
    }

    /// A row that borrows a sum with itself in it takes itself back.
    void list_taken(weight_signs signs, entry_sink visit) const override {
        const row_matrix all = unpacked([](std::size_t /*row*/) { return true; });
        for (std::size_t m = 0; m < size; ++m)
            all.for_each_in_row(m, [&](std::size_t column, double value) {
                const auto take = [&](std::size_t l, double a) { visit(m, l, a); };
                if (column >= size && signs.opposes(value))
                    expand(all, column, value, take);
                else if (column == m || signs.opposes(value))
                    take(column, value);
            });
    }

    double cost(std::size_t features) const override {
        double loads = sparse_cost(nodes);
        for (const sparse_matrix& stage : stages)
            loads += sparse_cost(stage) + cost::stage;
        return load_cost(features) * loads;
    }

    std::size_t terms() const override { return total(&sparse_matrix::entries); }
    std::size_t bytes() const override { return total(&sparse_matrix::bytes); }
    std::string describe() const override {
        return message(spare_rows(), spare_rows() == 1 ? " sum in " : " sums in ", stages.size(),
                       stages.size() == 1 ? " stage, " : " stages, ", nodes.entries(),
                       " sparse entries");
    }
    std::size_t panel_rows() const override { return nodes.panel_rows(); }
    std::size_t spare_rows() const override { return nodes.columns() - size; }

    std::shared_ptr<const form> scaled(double factor) const override {
        const auto generate = [&](entry_sink emit) {
            nodes.for_each_entry(
                [&](std::size_t m, std::size_t l, double a) { emit(m, l, factor * a); });
        };
        return std::make_shared<shared_sum_form>(
            staged_sums{stages, {size, nodes.columns(), generate}});
    }

private:
    /// The wanted rows of the nodes, followed by those of all sums.
    row_matrix unpacked(row_filter wanted) const {
        row_matrix all = unpacked_rows(nodes, wanted);
        for (const sparse_matrix& stage : stages) {
            const row_matrix sums = unpacked_rows(stage, [](std::size_t /*row*/) { return true; });
            for (std::size_t row = 0; row < sums.size(); all.end_row())
                sums.for_each_in_row(row++, [&](std::size_t l, double a) { all.append(l, a); });
        }
        return all;
    }

    void expand(const row_matrix& all, std::size_t row, double weight, column_sink sink) const {
        all.for_each_in_row(row, [&](std::size_t column, double value) {
            if (column < size)
                sink(column, weight * value);
            else
                expand(all, column, weight * value, sink);
        });
    }

    std::size_t total(std::size_t (sparse_matrix::*measure)() const) const {
        std::size_t sum = (nodes.*measure)();
        for (const sparse_matrix& stage : stages)
            sum += (stage.*measure)();
        return sum;
    }
};

} // namespace cia_odeint::detail

#endif
