#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_SPARSE_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_SPARSE_FORM_HPP

#include <cia_odeint/network/detail/plan.hpp>
#include <cia_odeint/network/detail/sparse/sparse_matrix.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace cia_odeint::detail {

namespace cost {

inline constexpr double uncached_load = 3;
} // namespace cost

/// The loads that a product with two features takes.
inline double sparse_cost(const sparse_matrix& sparse) {
    return to_double(sparse.loads()) * (sparse.is_sliced() ? 1 : cost::uncached_load) +
           to_double(sparse.weighted_loads()) * cost::weighted_load +
           to_double(sparse.runs()) * cost::run;
}

/// The rows that `wanted` marks, in a shape that can be read row by row.
inline row_matrix unpacked_rows(const sparse_matrix& sparse, row_filter wanted) {
    return gather_rows(sparse.rows(), [&](auto&& emit) {
        sparse.for_each_entry([&](std::size_t row, std::size_t column, double value) {
            if (wanted(row))
                emit(row, column, value);
        });
    });
}

/// The entries whose sign opposes a plan's sets. Column l counts as `first_column + l`.
inline void list_opposed(const sparse_matrix& sparse, weight_signs signs, std::size_t first_column,
                         entry_sink visit) {
    for (std::size_t panel = 0; signs.any() && panel < sparse.panels(); ++panel)
        sparse.for_each_entry(panel, [&](std::size_t row, std::size_t column, double value) {
            if (signs.opposes(value))
                visit(panel * sparse.panel_rows() + row, first_column + column, value);
        });
}

class sparse_form;

template <class Real>
class sparse_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit sparse_product(const sparse_form& matrix);

    void add_to(std::size_t first, std::size_t /*last*/, Real* sums) const override {
        table.multiply(entries_, first / entries_.panel_rows(), table.rows, sums, sum_mode::add);
    }
    void assign_to(std::size_t first, std::size_t /*last*/, Real* sums) const override {
        table.multiply(entries_, first / entries_.panel_rows(), table.rows, sums, sum_mode::assign);
    }

private:
    const sparse_matrix& entries_;
};

/// Entries one by one: the S of A = D + S, or all of a network without structure.
class sparse_form final : public basic_form<sparse_form, sparse_product> {
public:
    static constexpr std::string_view name = "sparse entries";

    explicit sparse_form(sparse_matrix matrix)
        : basic_form(matrix.rows()), entries(std::move(matrix)) {}
    explicit sparse_form(const row_matrix& matrix)
        : sparse_form(sparse_matrix(matrix, matrix.size())) {}
    /// `generate` passes the same entries each time it runs.
    sparse_form(std::size_t rows, function_ref<void(entry_sink)> generate)
        : sparse_form(sparse_matrix(rows, rows, generate)) {}

    const sparse_matrix entries;

    row_lister rows(row_filter wanted) const override {
        return [unpacked = unpacked_rows(entries, wanted)](std::size_t row, row_sink sink) {
            unpacked.for_each_in_row(row, sink);
        };
    }

    double cost(std::size_t features) const override {
        return load_cost(features) * sparse_cost(entries);
    }
    std::size_t terms() const override { return entries.entries(); }
    std::size_t bytes() const override { return entries.bytes(); }
    std::string describe() const override { return message(entries.entries(), " sparse entries"); }
    double links() const override { return to_double(entries.entries()); }
    std::size_t panel_rows() const override { return entries.panel_rows(); }

    link_route route() const override { return link_route::stored; }
    std::unique_ptr<local_product> make_local_product() const override {
        return std::make_unique<local_entries>(entries);
    }

    void list_taken(weight_signs signs, entry_sink visit) const override {
        list_opposed(entries, signs, 0, visit);
    }

    void draw(const node_order& order, adjacency_image& image) const override {
        entries.for_each_entry([&](std::size_t m, std::size_t l, double value) {
            image.add(order.node_at(m), order.node_at(l), value);
        });
    }

private:
    struct local_entries final : local_product {
        explicit local_entries(const sparse_matrix& matrix) : entries(matrix) {}
        void add(const local_job& job) override { job.links.add_entries(entries, 0); }

        const sparse_matrix& entries;
    };
};

template <class Real>
sparse_product<Real>::sparse_product(const sparse_form& matrix) : entries_(matrix.entries) {}

/// A plan's sparse entries. They are empty if it has no sparse form.
inline const sparse_matrix& entries_of(const plan& matrix) {
    static const sparse_matrix none;
    const auto* found = matrix.find<sparse_form>();
    return found != nullptr ? found->entries : none;
}

} // namespace cia_odeint::detail

#endif
