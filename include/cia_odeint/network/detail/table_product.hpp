#ifndef CIA_ODEINT_NETWORK_DETAIL_TABLE_PRODUCT_HPP
#define CIA_ODEINT_NETWORK_DETAIL_TABLE_PRODUCT_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/network/detail/plan.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// A plan's product with one table of features, in the steps of a `form_product`.
template <class Real>
class table_product {
public:
    explicit table_product(const plan& matrix) : plan_(&matrix) {
        for (const auto& one : matrix.forms())
            products_.push_back(one->make_product(Real{}));
    }

    /// The table is to be filled after this.
    void start(std::size_t lanes, decltype(feature_table<Real>::sparse_kernel) kernel) {

        const std::size_t zero_row = plan_->size + plan_->spare_rows();
        if (std::exchange(lanes_, lanes) != lanes)
            std::fill_n(at_least(table_, (zero_row + 1) * lanes) + zero_row * lanes, lanes,
                        Real{0});
        for (const auto& product : products_)
            product->start({table_.data(), plan_->size, lanes, plan_->scope.get(), kernel});
    }

    std::size_t lanes() const { return lanes_; }
    Real* table() { return table_.data(); }

    void reduce_tile(std::size_t first, std::size_t last) {
        for (const auto& product : products_)
            product->reduce_tile(first, last);
    }

    void prepare(std::size_t threads) {
        for (const auto& product : products_)
            product->prepare(threads);
    }

    bool has_finite_sums() const {
        return std::all_of(products_.begin(), products_.end(),
                           [](const auto& product) { return product->has_finite_sums(); });
    }

    /// The features of a column, which may be another process's.
    const Real* features_of(std::size_t column) const {
        return column < plan_->size
                   ? table_.data() + column * lanes_
                   : products_.back()->foreign_rows() + (column - plan_->size) * lanes_;
    }

    /// Overwrites `sums`, which starts at the panel's first row.
    void assign_panel(std::size_t panel, Real* sums) const {
        const std::size_t first = panel * plan_->panel_rows();
        const std::size_t last = std::min(plan_->size, first + plan_->panel_rows());
        if (products_.empty())
            std::fill_n(sums, (last - first) * lanes_, Real{0});
        else
            products_[0]->assign_to(first, last, sums);
        for (std::size_t i = 1; i < products_.size(); ++i)
            products_[i]->add_to(first, last, sums);
    }

private:
    const plan* plan_;
    std::size_t lanes_ = 0;
    buffer<Real> table_;
    std::vector<std::unique_ptr<form_product<Real>>> products_;
};

} // namespace cia_odeint::detail

#endif
