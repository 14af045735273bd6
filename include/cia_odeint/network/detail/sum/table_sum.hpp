#ifndef CIA_ODEINT_NETWORK_DETAIL_SUM_TABLE_SUM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SUM_TABLE_SUM_HPP

#include <cia_odeint/network/detail/lanes.hpp>
#include <cia_odeint/network/detail/sparse/sparse_matrix.hpp>
#include <cia_odeint/network/detail/sum/network_sum.hpp>
#include <cia_odeint/network/detail/table_product.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// For any plan. It spreads the features over tables of up to eight lanes.
template <class Real>
class table_sum final : public network_sum<Real> {
    using network_sum<Real>::panel_rows;

public:
    explicit table_sum(const plan& matrix)
        : network_sum<Real>(matrix.panel_rows(),
                            has_equal_panels(matrix) ? schedule::even : schedule::on_demand),
          plan_(matrix) {}

    void start(std::size_t features, bool /*cheap*/, std::size_t threads) override {
        features_ = features;
        tables_used_ = divide_up(features, widest);
        while (tables_.size() < tables_used_)
            tables_.emplace_back(plan_);
        sums_per_thread_ = 0;
        for (std::size_t t = 0; t < tables_used_; ++t) {
            tables_[t].start(
                lanes_for(features - t * widest),
                [](const sparse_matrix& entries, auto... rest) { entries.multiply(rest...); });
            sums_per_thread_ += panel_rows * tables_[t].lanes();
        }
        at_least(sums_, threads * sums_per_thread_);
    }

    void store(std::size_t first, std::size_t count, const_tile<Real> features) override {
        for_each_table([&](std::size_t t, std::size_t used, auto lanes) {
            constexpr std::size_t width = lanes();
            Real* __restrict rows = tables_[t].table() + first * width;
            const const_tile<Real> source = features.from(t * widest);
            // Spare lanes repeat the last feature, and are never read back.
            std::array<const Real*, width> from{};
            for (std::size_t lane = 0; lane < width; ++lane)
                from[lane] = source[std::min(lane, used - 1)];
            for (std::size_t i = 0; i < count; ++i)
                for (std::size_t lane = 0; lane < width; ++lane)
                    rows[i * width + lane] = from[lane][i];
            tables_[t].reduce_tile(first, first + count);
        });
    }

    void prepare(std::size_t threads) override {
        for (std::size_t t = 0; t < tables_used_; ++t)
            tables_[t].prepare(threads);
    }

    bool has_finite_sums() const override {
        return std::all_of(tables_.data(), tables_.data() + tables_used_,
                           [](const table_product<Real>& one) { return one.has_finite_sums(); });
    }

    Real feature(std::size_t k, std::size_t column) const override {
        return tables_[k / widest].features_of(column)[k % widest];
    }

    void sum_panel(std::size_t panel, std::size_t thread) override {
        for (std::size_t t = 0; t < tables_used_; ++t)
            tables_[t].assign_panel(panel, sums_of(thread, t));
    }

    bool recall(std::size_t first, std::size_t count, tile<Real> features) override {
        for_each_table([&](std::size_t t, std::size_t /*used*/, auto lanes) {
            to_tile<lanes()>(tables_[t].table() + first * lanes(), count, features[t * widest]);
        });
        return true;
    }

    void load_sums(std::size_t thread, std::size_t first, std::size_t count,
                   const_tile<Real> /*features*/, tile<Real> sums) override {
        for_each_table([&](std::size_t t, std::size_t /*used*/, auto lanes) {
            to_tile<lanes()>(sums_of(thread, t) + first % panel_rows * lanes(), count,
                             sums[t * widest]);
        });
    }

    // In place of the tiles, where the features fill one table. `reduce_tile` follows the filling.
    Real* row_at(std::size_t first) { return tables_[0].table() + first * features_; }
    void reduce_tile(std::size_t first, std::size_t count) {
        tables_[0].reduce_tile(first, first + count);
    }
    const Real* sums_at(std::size_t thread, std::size_t first) {
        return sums_of(thread, 0) + first % panel_rows * features_;
    }

private:
    static constexpr std::size_t widest = 8;

    /// A form that needs panels of its own has rows of unequal length.
    static bool has_equal_panels(const plan& matrix) {
        return matrix.all_forms(
            [](const form& one) { return one.panel_rows() == 0 || one.terms() == 0; });
    }

    template <class Visit>
    void for_each_table(Visit&& visit) const {
        for (std::size_t t = 0; t < tables_used_; ++t)
            with_lanes(tables_[t].lanes(), [&](auto lanes) {
                visit(t, std::min(widest, features_ - t * widest), lanes);
            });
    }

    template <std::size_t Lanes>
    static void to_tile(const Real* __restrict rows, std::size_t count, Real* __restrict target) {
        for (std::size_t i = 0; i < count; ++i)
            for (std::size_t lane = 0; lane < Lanes; ++lane)
                target[lane * tile_stride + i] = rows[i * Lanes + lane];
    }

    Real* sums_of(std::size_t thread, std::size_t table) {
        return sums_.data() + thread * sums_per_thread_ + table * widest * panel_rows;
    }

    const plan& plan_;
    std::size_t features_ = 0;
    std::size_t tables_used_ = 0;
    std::size_t sums_per_thread_ = 0;
    std::vector<table_product<Real>> tables_;
    buffer<Real> sums_;
};

} // namespace cia_odeint::detail

#endif
