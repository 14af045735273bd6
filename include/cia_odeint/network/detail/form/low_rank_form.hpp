#ifndef CIA_ODEINT_NETWORK_DETAIL_FORM_LOW_RANK_FORM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_FORM_LOW_RANK_FORM_HPP

#include <cia_odeint/detail/matrix_view.hpp>
#include <cia_odeint/network/detail/form.hpp>
#include <cia_odeint/network/detail/form/dense_matrix.hpp>
#include <cia_odeint/network/detail/form/local_sets.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>

// A = U V^T, where U and V have N rows and r columns. For a feature s, the product is U (V^T s):
// first the r moments sum_l V_lk s_l, and then a combination of them for each row. That takes 2 r N
// multiplications in place of N^2. The rounding of row m is relative to sum_k |U_mk| sum_l |V_lk
// s_l|, which exceeds the row's own terms where the r products cancel.
namespace cia_odeint::detail {

/// left * right^T
struct factor_pair {
    dense_matrix left;
    dense_matrix right;

    std::size_t rank() const { return left.columns(); }
};

inline factor_pair to_factors(matrix_view receiving, matrix_view sending) {
    if (receiving.rows != sending.rows || receiving.columns != sending.columns)
        fail("the factors must have one shape, but are ", receiving.rows, " x ", receiving.columns,
             " and ", sending.rows, " x ", sending.columns);
    const auto checked = [](matrix_view values, const char* name) {
        dense_matrix factor(values.rows, values.columns);
        for (std::size_t k = 0; k < values.columns; ++k)
            for (std::size_t m = 0; m < values.rows; ++m) {
                if (!std::isfinite(values(m, k)))
                    fail("the ", name, " factor is ", values(m, k), " at (", m, ", ", k, ")");
                factor(m, k) = values(m, k);
            }
        return factor;
    };
    return {checked(receiving, "receiving"), checked(sending, "sending")};
}

template <class Real>
class low_rank_product final : public form_product<Real> {
    using form_product<Real>::table;

public:
    explicit low_rank_product(const factor_pair& factors) : factors_(factors) {}

    void reduce_tile(std::size_t first, std::size_t last) override {
        double* moments = moments_.data() + first / tile_size * count();
        with_lanes(table.lanes, [&](auto lanes) {
            factors_.right.assign_moments<lanes()>(first, last, table.rows, moments);
        });
    }

    void prepare(std::size_t /*threads*/) override {
        std::fill_n(totals_.data(), count(), 0.0);
        for (std::size_t t = 0; t < tile_count(table.size); ++t)
            for (std::size_t i = 0; i < count(); ++i)
                totals_[i] += moments_[t * count() + i];
        table.scope->sum(totals_.data(), count());
    }

    void add_to(std::size_t first, std::size_t last, Real* sums) const override {
        with_lanes(table.lanes, [&](auto lanes) {
            factors_.left.add_product<lanes()>(first, last, totals_.data(), sums);
        });
    }

private:
    std::size_t count() const { return factors_.rank() * table.lanes; }

    void make_room() override {
        at_least(moments_, tile_count(table.size) * count());
        at_least(totals_, count());
    }

    const factor_pair& factors_;
    buffer<double> moments_; // Of each tile.
    buffer<double> totals_;
};

class low_rank_form final : public basic_form<low_rank_form, low_rank_product>, public factor_pair {
public:
    static constexpr std::string_view name = "factors of low rank";

    low_rank_form(std::size_t rows, factor_pair factors)
        : basic_form(rows), factor_pair(std::move(factors)) {}

    row_lister rows(row_filter /*wanted*/) const override {
        return [this](std::size_t row, row_sink sink) {
            for (std::size_t k = 0; k < rank(); ++k)
                for (std::size_t column = 0; column < size; ++column)
                    sink(column, left(row, k) * right(column, k));
        };
    }

    double cost(std::size_t features) const override {
        return dense_cost(size, 8 * rank(), features);
    }
    std::size_t terms() const override { return 2 * size * rank(); }
    std::size_t bytes() const override { return left.bytes() + right.bytes(); }

    link_route route() const override { return link_route::expanded; }
    std::unique_ptr<local_product> make_local_product() const override {
        return std::make_unique<local_factors>(*this);
    }

    double sample_row(std::size_t row, std::uint64_t bits, column_sink visit) const override {
        const std::size_t column = bits % size;
        double weight = 0;
        for (std::size_t k = 0; k < rank(); ++k)
            weight += left(row, k) * right(column, k);
        visit(column, weight);
        return to_double(size);
    }

    piece_lister pieces(const distribution& scope) const override {
        const std::size_t all = scope.total(size);
        std::vector<double> sending(all * rank());
        for (std::size_t k = 0; k < rank(); ++k)
            for (std::size_t l = 0; l < size; ++l)
                sending[k * all + scope.first() + l] = right(l, k);
        scope.sum(sending.data(), sending.size());
        return [this, all, sending = std::move(sending)](std::size_t row, row_pieces& pieces) {
            for (std::size_t k = 0; k < rank(); ++k)
                for (std::size_t l = 0; left(row, k) != 0 && l < all; ++l)
                    pieces.entries.add(l, left(row, k) * sending[k * all + l]);
        };
    }

    void add_totals(const node_order& order, row_totals& totals) const override {
        totals.may_overlap |= rank() > 1;
        for (std::size_t k = 0; k < rank(); ++k) {
            double sum = 0;
            std::int64_t senders = 0;
            for (std::size_t l = 0; l < size; ++l) {
                sum += std::abs(right(l, k));
                senders += right(l, k) != 0 ? 1 : 0;
                totals.has_negative |= right(l, k) < 0 || left(l, k) < 0;
            }
            for (std::size_t m = 0; m < size; ++m)
                if (left(m, k) != 0) {
                    totals.links[order.node_at(m)] += senders;
                    totals.strength[order.node_at(m)] += std::abs(left(m, k)) * sum;
                }
        }
    }

    std::shared_ptr<const form> scaled(double factor) const override {
        return std::make_shared<low_rank_form>(size, factor_pair{left.times(factor), right});
    }

    void draw(const node_order& order, adjacency_image& image) const override {
        for (std::size_t k = 0; k < rank(); ++k)
            image.add_product(
                image.profile_of(order, 0, size, [&](std::size_t m) { return left(m, k); }),
                image.profile_of(order, 0, size, [&](std::size_t l) { return right(l, k); }), 1);
    }

private:
    struct local_factors final : local_product {
        explicit local_factors(const low_rank_form& factors) : matrix(factors) {}

        void add(const local_job& job) override {
            for (std::size_t k = 0; k < matrix.rank(); ++k)
                sets.add_factors(
                    job, matrix.size, [&](std::size_t m) { return matrix.left(m, k); },
                    [&](std::size_t l) { return matrix.right(l, k); });
        }

        const low_rank_form& matrix;
        local_sets sets;
    };
};

} // namespace cia_odeint::detail

#endif
