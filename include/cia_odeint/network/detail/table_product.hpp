#ifndef CIA_ODEINT_NETWORK_DETAIL_TABLE_PRODUCT_HPP
#define CIA_ODEINT_NETWORK_DETAIL_TABLE_PRODUCT_HPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/network/detail/remote_product.hpp>

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

namespace cia_odeint::detail {

/// A plan's product with one table of 1, 2, 4 or 8 features, and the memory that it works in.
///
/// In order: `start`; fill the table and `reduce_tile`, for each tile; `prepare`; `assign_panel`,
/// for each panel. Tiles may run in parallel, and so may panels.
template <class Real>
class table_product {
public:
    void start(const plan& matrix, std::size_t lanes) {
        plan_ = &matrix;
        lanes_ = lanes;
        const std::size_t tiles = tile_count(matrix.size);
        const std::size_t zero_row = matrix.sparse.columns();
        std::fill_n(at_least(table_, (zero_row + 1) * lanes) + zero_row * lanes, lanes, Real{0});
        at_least(partial_, (matrix.blocks.groups() + tiles) * lanes);
        at_least(totals_, (matrix.blocks.groups() + matrix.rank()) * lanes);
        at_least(received_, matrix.blocks.groups() * lanes);
        at_least(moments_, tiles * matrix.rank() * lanes);
        windows_.start(table_.data(), matrix.ring.size, lanes);
        at_least(addends_, matrix.addends.size());
    }

    std::size_t lanes() const { return lanes_; }
    Real* table() { return table_.data(); }
    const Real* table() const { return table_.data(); }

    void reduce_tile(std::size_t first, std::size_t last) {
        with_lanes(lanes_, [&](auto lanes) {
            constexpr int width = lanes();
            plan_->blocks.reduce_tile<width>(first, last, table_.data(), partial_.data());
            plan_->right.assign_moments<width>(first, last, table_.data(),
                                               moments_.data() +
                                                   first / tile_size * plan_->rank() * lanes_);
            windows_.template reduce_tile<width>(first, last);
        });
    }

    void prepare(std::size_t threads) {
        plan_->blocks.sum_groups(lanes_, partial_.data(), totals_.data());
        const std::size_t moments = plan_->rank() * lanes_;
        double* total_moments = totals_.data() + plan_->blocks.groups() * lanes_;
        std::fill_n(total_moments, moments, 0.0);
        for (std::size_t t = 0; moments > 0 && t < tile_count(plan_->size); ++t)
            for (std::size_t i = 0; i < moments; ++i)
                total_moments[i] += moments_[t * moments + i];
        if (plan_->remote) {
            plan_->remote->ranks->sum(totals_.data(), plan_->blocks.groups() * lanes_ + moments);
            remote_.multiply(*plan_, lanes_, table_.data(), threads);
        }
        plan_->blocks.weigh_groups(lanes_, totals_.data(), received_.data());
        windows_.prepare();
        build_shared_sums(threads);
        for (std::size_t i = 0; i < plan_->addends.size(); ++i)
            addends_[i].multiply_as_addend(*plan_->addends[i], *this, threads);
    }

    /// Overwrites `sums`, which starts at the panel's first row.
    void assign_panel(std::size_t panel, Real* sums) const {
        const std::size_t first = panel * plan_->sparse.panel_rows();
        const std::size_t last = std::min(plan_->size, first + plan_->sparse.panel_rows());
        const Real* table = table_.data();
        with_lanes(lanes_, [&](auto lanes) {
            constexpr int width = lanes();
            plan_->blocks.assign_product<width>(first, last, table, received_.data(), sums);
            const ring_matrix& ring = plan_->ring;
            ring.for_each_stretch(first, last, [&](std::size_t from, std::size_t to) {
                windows_.template add_windows<width>(ring, ring.window_start(from), ring.width(),
                                                     to - from, table + from * width,
                                                     sums + (from - first) * width);
            });
            plan_->dense.add_product<width>(first, last, table, sums);
            plan_->left.add_product<width>(first, last,
                                           totals_.data() + plan_->blocks.groups() * lanes_, sums);
        });
        if (plan_->remote)
            std::transform(sums, sums + (last - first) * lanes_, remote_.sums() + first * lanes_,
                           sums, std::plus<>());
        else
            plan_->sparse.add_product(lanes_, panel, table, sums);
        for (std::size_t i = 0; i < plan_->addends.size(); ++i) {
            const node_order& order = *plan_->addends[i]->order;
            for (std::size_t row = first; row < last; ++row) {
                const Real* theirs = addends_[i].all_sums_.data() +
                                     order.position_of(plan_->order->node_at(row)) * lanes_;
                for (std::size_t lane = 0; lane < lanes_; ++lane)
                    sums[(row - first) * lanes_ + lane] += theirs[lane];
            }
        }
    }

private:
    void build_shared_sums(std::size_t threads) {
        Real* rows = table_.data() + plan_->size * lanes_;
        for (const sparse_matrix& stage : plan_->shared) {
            std::fill_n(rows, stage.rows() * lanes_, Real{0});
            parallel_for(
                stage.panels(), std::min(threads, threads_for(stage.loads() / 2)),
                [&](std::size_t panel, std::size_t /*thread*/) {
                    stage.add_product(lanes_, panel, table_.data(),
                                      rows + panel * stage.panel_rows() * lanes_);
                },
                schedule::on_demand);
            rows += stage.rows() * lanes_;
        }
    }

    void multiply_as_addend(const plan& matrix, const table_product& parent, std::size_t threads) {
        start(matrix, parent.lanes_);
        parallel_for(tile_count(matrix.size), threads, [&](std::size_t t, std::size_t /*thread*/) {
            const std::size_t last = std::min(matrix.size, (t + 1) * tile_size);
            for (std::size_t row = t * tile_size; row < last; ++row) {
                const std::size_t theirs =
                    parent.plan_->order->position_of(matrix.order->node_at(row));
                for (std::size_t lane = 0; lane < lanes_; ++lane)
                    table_[row * lanes_ + lane] = parent.table_[theirs * lanes_ + lane];
            }
            reduce_tile(t * tile_size, last);
        });
        prepare(threads);
        Real* sums = at_least(all_sums_, matrix.size * lanes_);
        parallel_for(matrix.sparse.panels(), threads, [&](std::size_t panel, std::size_t) {
            assign_panel(panel, sums + panel * matrix.sparse.panel_rows() * lanes_);
        });
    }

    const plan* plan_ = nullptr;
    std::size_t lanes_ = 0;
    buffer<Real> table_;
    buffer<Real> partial_;
    buffer<Real> received_;
    buffer<double> totals_; // The groups' sums, then the moments of the low-rank form.
    buffer<double> moments_;
    window_sums<Real> windows_;
    buffer<Real> all_sums_;
    std::vector<table_product> addends_;
    remote_product<Real> remote_;
};

} // namespace cia_odeint::detail

#endif
