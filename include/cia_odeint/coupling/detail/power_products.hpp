#ifndef CIA_ODEINT_COUPLING_DETAIL_POWER_PRODUCTS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_POWER_PRODUCTS_HPP

#include <cia_odeint/coupling/detail/expansion.hpp>
#include <cia_odeint/detail/recent_values.hpp>
#include <cia_odeint/detail/simd.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
using coefficient_matrix = deferred<Eigen::MatrixXd, Real>;

/// sum_jk c(j, k) (x_l - centre)^j (x_m - centre)^k. A feature for each row of c that is not 0, or
/// for each such column, so that nothing cancels but what cancels in g.
template <class Real>
class power_products final : public basic_expansion<power_products<Real>, Real> {
public:
    power_products(const coefficient_matrix<Real>& c, Real centre)
        : products_(products_by_row(c)), centre_(centre) {
        std::vector<product> by_column = products_by_row(c.transpose());
        if (by_column.size() < products_.size()) {
            products_ = std::move(by_column);
            for (product& one : products_)
                one.source.swap(one.target);
        }
    }

    std::size_t rank() const override { return products_.size(); }
    bool lifts_cheaply() const override { return true; }

    template <class Nodes, class Rows>
    void lift_tile(const Nodes& nodes, Rows features) const {
        for (std::size_t k = 0; k < products_.size(); ++k)
            for (std::size_t i = 0; i < nodes.count; i += Rows::step)
                features.store(k, i, horner(products_[k].source, nodes.x, i));
    }

    template <class Nodes, class Rows>
    void combine_tile(const Nodes& nodes, Rows /*features*/, Rows sums, Rows out) const {
        for (std::size_t i = 0; i < nodes.count; i += Rows::step) {
            auto sum = Rows::constant(0);
            for (std::size_t k = 0; k < products_.size(); ++k)
                sum += horner(products_[k].target, nodes.x, i) * sums.load(k, i);
            out.store(0, i, sum);
        }
    }

private:
    struct product {
        std::vector<Real> source;
        std::vector<Real> target;
    };

    static std::vector<product> products_by_row(const coefficient_matrix<Real>& c) {
        std::vector<product> products;
        for (Eigen::Index j = 0; j < c.rows(); ++j) {
            product one{std::vector<Real>(static_cast<std::size_t>(j)), {}};
            one.source.push_back(1);
            for (const double value : c.row(j))
                one.target.push_back(static_cast<Real>(value));
            while (!one.target.empty() && one.target.back() == 0)
                one.target.pop_back();
            if (!one.target.empty())
                products.push_back(std::move(one));
        }
        return products.empty() ? std::vector{product{{0}, {0}}} : products;
    }

    template <class Rows>
    auto horner(const std::vector<Real>& coefficients, Rows x, std::size_t i) const {
        const auto offset = x.load(0, i) - typename Rows::vector(centre_);
        auto sum = Rows::constant(coefficients.back());
        for (std::size_t k = coefficients.size() - 1; k-- > 0;)
            sum = sum * offset + typename Rows::vector(coefficients[k]);
        return sum;
    }

    std::vector<product> products_;
    Real centre_;
};

/// A polynomial about its origin. While all states lie close together and far from there, it is
/// expanded about a point just short of them, where its terms are smaller and never larger.
template <class Real>
class shifting_polynomial final : public expansion_family<Real> {
public:
    shifting_polynomial(coefficient_matrix<Real> c, double origin)
        : c_(std::move(c)), origin_(origin), given_(about(static_cast<Real>(origin))) {}

    bool needs_ranges() const override { return true; }
    std::size_t rank() const override { return given_->rank(); }

    std::shared_ptr<const expansion<Real>> select(const state_range* ranges) const override {
        const double distance = std::clamp(origin_, ranges->low, ranges->high) - origin_;
        if (!(std::abs(distance) > 8 * ranges->width() && std::isnormal(distance)))
            return given_;
        const double grid =
            std::ldexp(1.0, std::ilogb(std::max(ranges->width(), 0x1p-30 * std::abs(distance))));
        const auto centre = static_cast<Real>(origin_ + std::trunc(distance / grid) * grid);
        return recent_.get(centre, [&] { return about(centre); });
    }

private:
    /// Taylor's shift in each variable, by repeated synthetic division.
    std::shared_ptr<const expansion<Real>> about(Real centre) const {
        const long double shift = static_cast<long double>(centre) - origin_;
        deferred<Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>, Real> c =
            c_.template cast<long double>();
        for (int variable = 0; variable < 2; ++variable, c.transposeInPlace())
            for (Eigen::Index done = 0; done + 1 < c.rows(); ++done)
                for (Eigen::Index j = c.rows() - 1; j-- > done;)
                    c.row(j) += shift * c.row(j + 1);
        return std::make_shared<power_products<Real>>(c.template cast<double>(), centre);
    }

    coefficient_matrix<Real> c_;
    double origin_;
    std::shared_ptr<const expansion<Real>> given_;
    recent_values<Real, std::shared_ptr<const expansion<Real>>> recent_;
};

} // namespace cia_odeint::detail

#endif
