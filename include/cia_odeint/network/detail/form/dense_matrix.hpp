#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_DENSE_MATRIX_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_DENSE_MATRIX_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/index.hpp>
#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/form.hpp>
#include <cia_odeint/network/detail/lanes.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace cia_odeint::detail {

namespace cost {
inline constexpr double dense_entry = 0.24;
inline constexpr double dense_feature = 0.1;
} // namespace cost

inline double dense_cost(std::size_t rows, std::size_t columns, std::size_t features) {
    return to_double(rows) * to_double(columns) *
           (cost::dense_entry + cost::dense_feature * to_double(features));
}

/// A zero is no link, but its product with a feature that is not finite is NaN. This skips it.
template <class Matrix, class Feature>
double sum_of_links(const Matrix& matrix, std::size_t row, const Feature* features,
                    std::size_t stride) {
    double sum = 0;
    matrix.for_each_in_row(row, [&](std::size_t l, double value) {
        sum += value * static_cast<double>(features[l * stride]);
    });
    return sum;
}

/// A matrix's part in a local sum, link by link.
template <class Matrix>
class local_rows final : public local_product {
public:
    local_rows(const Matrix& matrix, std::size_t rows) : matrix_(matrix), rows_(rows) {}

    void add(const local_job& job) override {
        parallel_for(rows_, job.threads, [&](std::size_t m, std::size_t thread) {
            job.links.add_links(thread, [&](auto&& add) {
                matrix_.for_each_in_row(m, [&](std::size_t l, double a) { add(m, l, a); });
            });
        });
    }

private:
    const Matrix& matrix_;
    std::size_t rows_;
};

/// Every entry, in strips of rows that a product streams through once. It is A itself for dense
/// weighted networks, and either factor of A = U V^T for networks of low rank.
class dense_matrix {
public:
    dense_matrix() = default;
    dense_matrix(std::size_t rows, std::size_t columns)
        : columns_(columns), values_(round_up(rows, strip_rows) * columns) {}

    std::size_t columns() const { return columns_; }
    std::size_t bytes() const { return 8 * values_.size(); }

    double& operator()(std::size_t row, std::size_t column) { return values_[at(row, column)]; }
    double operator()(std::size_t row, std::size_t column) const {
        return values_[at(row, column)];
    }

    /// A column's entries from this row to the next multiple of 16.
    const double* from(std::size_t row, std::size_t column) const {
        return &values_[at(row, column)];
    }

    dense_matrix times(double factor) const {
        dense_matrix result = *this;
        for (double& value : result.values_)
            value *= factor;
        return result;
    }

    /// `sums` starts at row `first`, a multiple of 16.
    template <int Lanes, class Feature, class Real>
    void add_product(std::size_t first, std::size_t last, const Feature* table, Real* sums) const {
        constexpr std::size_t together = std::min(Lanes, 4); // As many as stay in registers.
        for (std::size_t top = first; columns_ > 0 && top < last; top += strip_rows)
            for (std::size_t lane = 0; lane < Lanes; lane += together) {
                const auto sum = strip_product<Lanes, together>(top, table + lane);
                for (std::size_t i = 0; i < std::min<std::size_t>(strip_rows, last - top); ++i)
                    for (std::size_t k = 0; k < together; ++k)
                        (sums + (top - first + i) * Lanes)[lane + k] += static_cast<Real>(
                            std::isnan(sum[k][i])
                                ? sum_of_links(*this, top + i, table + lane + k, Lanes)
                                : sum[k][i]);
            }
    }

    /// The transpose times the table's rows [first, last): `moments` gets a row for each column.
    template <int Lanes, class Real>
    void assign_moments(std::size_t first, std::size_t last, const Real* table,
                        double* moments) const {
        for (std::size_t column = 0; column < columns_; ++column) {
            lane_array<double, Lanes> sum{};
            for (std::size_t row = first; row < last; ++row)
                if (const double value = (*this)(row, column); value != 0)
                    sum += load_row<Lanes>(table, row).template cast<double>() * value;
            store_row(moments, column, sum);
        }
    }

    /// Calls `visit(column, value)` for the row's entries that are not 0.
    template <class Visit>
    void for_each_in_row(std::size_t row, Visit&& visit) const {
        for (std::size_t column = 0; column < columns_; ++column)
            if (const double value = (*this)(row, column); value != 0)
                visit(column, value);
    }

private:
    static constexpr int strip_rows = 16;

    template <int Lanes, std::size_t Together, class Feature>
    auto strip_product(std::size_t top, const Feature* features) const {
        std::array<lane_array<double, strip_rows>, Together> sum{};
        const double* strip = values_.data() + top * columns_;
        for (std::size_t l = 0; l < columns_; ++l) {
            const auto column = load_row<strip_rows>(strip, l);
#pragma GCC unroll 4
            for (std::size_t k = 0; k < Together; ++k)
                sum[k] += column * static_cast<double>(features[l * Lanes + k]);
        }
        std::array<std::array<double, strip_rows>, Together> result;
        for (std::size_t k = 0; k < Together; ++k)
            sum[k].store(result[k].data());
        return result;
    }

    std::size_t at(std::size_t row, std::size_t column) const {
        return (row / strip_rows * columns_ + column) * strip_rows + row % strip_rows;
    }

    std::size_t columns_ = 0;
    buffer<double> values_;
};

} // namespace cia_odeint::detail

#endif
