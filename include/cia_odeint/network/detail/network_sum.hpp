#ifndef CIA_ODEINT_NETWORK_DETAIL_NETWORK_SUM_HPP
#define CIA_ODEINT_NETWORK_DETAIL_NETWORK_SUM_HPP

#include <cia_odeint/network/detail/table_product.hpp>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace cia_odeint::detail {

/// Multiplies A by any number of features, which come and go as tiles.
///
/// In order: `start`; `store`, for each tile; `prepare`; and for each panel `sum_panel`, followed
/// on the same thread by `load_sums` for its tiles.
template <class Real>
class network_sum {
public:
    void start(const plan& matrix, std::size_t features, std::size_t threads) {
        features_ = features;
        panel_rows_ = matrix.sparse.panel_rows();
        tables_used_ = divide_up(features, widest);
        at_least(tables_, tables_used_);
        for (std::size_t t = 0; t < tables_used_; ++t)
            tables_[t].start(matrix, lanes_for(features - t * widest));
        const std::size_t lanes =
            features == 0 ? 0 : (tables_used_ - 1) * widest + tables_[tables_used_ - 1].lanes();
        sums_per_thread_ = panel_rows_ * lanes;
        at_least(sums_, threads * sums_per_thread_);
    }

    void store(std::size_t first, std::size_t count, const_tile<Real> features) {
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

    void prepare(std::size_t threads) {
        for (std::size_t t = 0; t < tables_used_; ++t)
            tables_[t].prepare(threads);
    }

    void sum_panel(std::size_t panel, std::size_t thread) {
        for (std::size_t t = 0; t < tables_used_; ++t)
            tables_[t].assign_panel(panel, sums_of(thread, t));
    }

    /// The rows that a tile needs for `load_sums` and `load_features`.
    static std::size_t tile_rows(std::size_t features) { return round_up(features, widest); }

    void load_sums(std::size_t thread, std::size_t first, std::size_t count, tile<Real> target) {
        for_each_table([&](std::size_t t, std::size_t /*used*/, auto lanes) {
            to_tile<lanes()>(sums_of(thread, t) + first % panel_rows_ * lanes(), count,
                             target[t * widest]);
        });
    }

    void load_features(std::size_t first, std::size_t count, tile<Real> target) const {
        for_each_table([&](std::size_t t, std::size_t /*used*/, auto lanes) {
            to_tile<lanes()>(tables_[t].table() + first * lanes(), count, target[t * widest]);
        });
    }

private:
    static constexpr std::size_t widest = 8;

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
        return sums_.data() + thread * sums_per_thread_ + table * widest * panel_rows_;
    }

    std::size_t features_ = 0;
    std::size_t tables_used_ = 0;
    std::size_t panel_rows_ = 0;
    std::size_t sums_per_thread_ = 0;
    std::vector<table_product<Real>> tables_;
    buffer<Real> sums_;
};

} // namespace cia_odeint::detail

#endif
