#ifndef CIA_ODEINT_COUPLING_DETAIL_TENSOR_EXPANSION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_TENSOR_EXPANSION_HPP

#include <cia_odeint/coupling/axis.hpp>
#include <cia_odeint/coupling/detail/basis.hpp>
#include <cia_odeint/coupling/detail/expansion.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace cia_odeint::detail {

/// The first functions of an axis.
struct axis_basis {
    axis domain;
    std::size_t order;
    double centre; ///< Of an interval; exact in the system's floating-point type.

    std::size_t size() const { return domain.is_periodic() ? 2 * order + 1 : order + 1; }
    double half_width() const { return std::max(domain.high() - centre, centre - domain.low()); }
};

/// g_c(x, y) = sum_k (B(x) source)_k (B(y) target)_(c rank + k), where B lists the products of
/// one function of each axis, with the first axis running fastest.
template <class Real>
struct tensor_factors {
    std::vector<axis_basis> axes;
    deferred<Eigen::MatrixXd, Real> source;
    deferred<Eigen::MatrixXd, Real> target;
    double error = 0;
    std::vector<double> scales; ///< Of each output: what its error is relative to.
    /// g(0, 0) for each output, if one of them is 0; else empty. The last source is then 1.
    std::vector<double> at_origin;
};

/// Where the intervals of a fit lie. Moving them leaves a function of differences as it is.
enum class box_place { as_fitted, at_middle, at_pivot };

/// If g(0, 0) = 0, states of 0 must give exactly 0, or a fit's error would seed a front everywhere.
/// Then the basis is anchored: each function is taken less its value at 0.
template <class Real>
class tensor_expansion final : public basic_expansion<tensor_expansion<Real>, Real> {
public:
    /// The error for states outside the box, from their ranges.
    using complaint = std::function<outside_domain(const state_range*)>;

    /// For states that all lie in its box.
    tensor_expansion(const tensor_factors<Real>& factors, box_place place)
        : axes_(factors.axes), source_(factors.source.template cast<Real>()),
          target_(factors.target.template cast<Real>()), at_origin_(factors.at_origin),
          place_(place) {}

    /// The same fit, for states of which some lie outside its box.
    tensor_expansion(const tensor_expansion& whole, box_place place, complaint complain)
        : axes_(whole.axes_), source_(whole.source_), target_(whole.target_),
          at_origin_(whole.at_origin_), place_(place), complain_(std::move(complain)) {}

    std::size_t rank() const override { return static_cast<std::size_t>(source_.cols()); }
    bool is_bounded() const override { return true; }

    std::size_t scratch_rows() const override {
        return is_anchored() ? axes_.size() + 3 * (basis_size() + rank())
                             : 2 * basis_size() + rank();
    }
    double node_cost() const override {
        return 0.2 * static_cast<double>(source_.size() + target_.size()) +
               4 * to_double(basis_size());
    }

    std::optional<outside_domain> outliers(const state_range* ranges) const override {
        return complain_ ? std::optional(complain_(ranges)) : std::nullopt;
    }

    void mark_outliers(const_tile<Real> x, std::size_t count, const state_range* ranges,
                       bool* marks) const override {
        for (std::size_t a = 0; complain_ && a < axes_.size(); ++a) {
            const double shift = centre_of(a, ranges) - axes_[a].centre;
            const auto low = static_cast<Real>(axes_[a].domain.low() + shift);
            const auto high = static_cast<Real>(axes_[a].domain.high() + shift);
            for (std::size_t i = 0; !axes_[a].domain.is_periodic() && i < count; ++i)
                marks[i] = marks[i] || x[a][i] < low || x[a][i] > high;
        }
    }

    template <class Nodes, class Rows>
    void lift_tile(Nodes nodes, Rows features) const {
        if (!is_anchored())
            return multiply(basis(nodes), nodes.count, source_.data(), features);
        const Rows at_anchor = basis_at_anchor(nodes);
        multiply(basis(nodes, &at_anchor), nodes.count, source_.data(), features);
        for (std::size_t i = 0; i < nodes.count; i += Rows::step)
            features.store(rank() - 1, i, Rows::constant(1));
    }

    template <class Nodes, class Rows>
    void combine_tile(Nodes nodes, Rows /*features*/, Rows sums, Rows out) const {
        if (is_anchored())
            return combine_anchored(nodes, sums, out);
        const Rows functions = basis(nodes);
        for (std::size_t c = 0; c * rank() < static_cast<std::size_t>(target_.cols()); ++c) {
            multiply(functions, nodes.count, targets_of(c), nodes.scratch);
            for (std::size_t i = 0; i < nodes.count; i += Rows::step) {
                auto sum = Rows::constant(0);
                for (std::size_t k = 0; k < rank(); ++k)
                    sum += nodes.scratch.load(k, i) * sums.load(k, i);
                out.store(c, i, sum);
            }
        }
    }

private:
    std::size_t basis_size() const { return static_cast<std::size_t>(source_.rows()); }
    bool is_anchored() const { return !at_origin_.empty(); }
    const Real* targets_of(std::size_t c) const {
        return target_.data() + c * rank() * basis_size();
    }

    double centre_of(std::size_t a, const state_range* ranges) const {
        return place_ == box_place::as_fitted   ? axes_[a].centre
               : place_ == box_place::at_middle ? ranges[a].centre()
                                                : ranges[a].pivot;
    }

    /// A box that has moved away from 0 is anchored at its centre, where h(0) is the same.
    double anchor_of(std::size_t a, const state_range* ranges) const {
        const double centre = centre_of(a, ranges);
        return place_ == box_place::as_fitted ||
                       std::abs(centre) <= 1.000001 * axes_[a].half_width()
                   ? 0
                   : centre;
    }

    /// With s and t less their values s0 and t0 at the anchor, a link adds t (s + s0) + t0 s for
    /// each feature, and the exact g(0, 0) in place of the sum of all s0 t0.
    template <class Nodes, class Rows>
    void combine_anchored(Nodes& nodes, Rows sums, Rows out) const {
        const Rows at_anchor = basis_at_anchor(nodes);
        const Rows functions = basis(nodes, &at_anchor);
        const Rows s0 = nodes.scratch.take(rank());
        const Rows t0 = nodes.scratch.take(rank());
        const Rows t = nodes.scratch;
        const std::size_t last = rank() - 1;
        multiply(at_anchor, 1, source_.data(), s0);
        for (std::size_t c = 0; c < at_origin_.size(); ++c) {
            multiply(at_anchor, 1, targets_of(c), t0);
            multiply(functions, nodes.count, targets_of(c), t);
            const typename Rows::vector at_origin(static_cast<Real>(at_origin_[c]));
            for (std::size_t i = 0; i < nodes.count; i += Rows::step) {
                const auto links = sums.load(last, i);
                auto sum = links * (t.load(last, i) + at_origin);
                for (std::size_t k = 0; k < last; ++k)
                    sum += t.load(k, i) * (sums.load(k, i) + links * s0.load(k, 0)) +
                           t0.load(k, 0) * sums.load(k, i);
                out.store(c, i, sum);
            }
        }
    }

    /// In the first vector of each row.
    template <class Nodes>
    auto basis_at_anchor(Nodes& nodes) const {
        using rows = typename Nodes::rows;
        const rows anchor = nodes.scratch.take(axes_.size());
        for (std::size_t a = 0; a < axes_.size(); ++a)
            anchor.store(a, 0, rows::constant(static_cast<Real>(anchor_of(a, nodes.ranges))));
        Nodes one{anchor, 1, nodes.ranges, nodes.scratch};
        const rows products = basis(one);
        nodes.scratch = one.scratch;
        return products;
    }

    /// Less the functions `at_anchor`, if those are given.
    template <class Nodes, class Rows = typename Nodes::rows>
    Rows basis(Nodes& nodes, const Rows* at_anchor = nullptr) const {
        const Rows products = nodes.scratch.take(basis_size());
        std::size_t filled = 1;
        for (std::size_t a = 0; a < axes_.size(); filled *= axes_[a++].size()) {
            const Rows functions = a == 0 ? products : nodes.scratch;
            evaluate_axis(a, nodes, at_anchor != nullptr, functions);
            for (std::size_t k = 1; a > 0 && k < axes_[a].size(); ++k)
                for (std::size_t j = 0; j < filled; ++j)
                    for (std::size_t i = 0; i < nodes.count; i += Rows::step) {
                        auto product = products.load(j, i) * functions.load(k, i);
                        if (at_anchor != nullptr)
                            product += products.load(j, i) * at_anchor->load(k * filled, 0) +
                                       at_anchor->load(j, 0) * functions.load(k, i);
                        products.store(k * filled + j, i, product);
                    }
        }
        return products;
    }

    template <class Nodes, class Rows>
    void evaluate_axis(std::size_t a, const Nodes& nodes, bool anchored, Rows out) const {
        const axis_basis& one = axes_[a];
        const Rows x = nodes.x.from(a);
        if (one.domain.is_periodic()) {
            fourier_rows(x, nodes.count, one.domain.width(), one.size(), out);
            for (std::size_t k = 0; anchored && k < one.size(); k += k == 0 ? 1 : 2)
                for (std::size_t i = 0; i < nodes.count; i += Rows::step)
                    out.store(k, i, out.load(k, i) - Rows::constant(1));
        } else if (anchored) {
            anchored_chebyshev_rows(x, nodes.count, centre_of(a, nodes.ranges), one.half_width(),
                                    anchor_of(a, nodes.ranges), one.size(), out);
        } else {
            chebyshev_rows(x, nodes.count, centre_of(a, nodes.ranges), one.half_width(), one.size(),
                           out);
        }
    }

    /// `rank()` columns of coefficients, four at a time to reuse each load.
    template <class Rows>
    void multiply(Rows functions, std::size_t count, const Real* columns, Rows out) const {
        const std::size_t size = basis_size();
        for (std::size_t first = 0; first < rank(); first += 4) {
            std::array<std::size_t, 4> column{};
            for (std::size_t k = 0; k < 4; ++k)
                column[k] = std::min(first + k, rank() - 1);
            for (std::size_t i = 0; i < count; i += Rows::step) {
                std::array<typename Rows::number, 4> sum;
                sum.fill(Rows::constant(0));
                for (std::size_t j = size; j-- > 0;) {
                    const auto function = functions.load(j, i);
                    for (std::size_t k = 0; k < 4; ++k)
                        sum[k] += typename Rows::vector(columns[column[k] * size + j]) * function;
                }
                for (std::size_t k = 0; k < 4; ++k)
                    out.store(column[k], i, sum[k]);
            }
        }
    }

    std::vector<axis_basis> axes_;
    Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic> source_;
    Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic> target_;
    std::vector<double> at_origin_;
    box_place place_;
    complaint complain_;
};

} // namespace cia_odeint::detail

#endif
