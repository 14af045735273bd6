#ifndef CIA_ODEINT_COUPLING_DETAIL_TENSOR_FIT_HPP
#define CIA_ODEINT_COUPLING_DETAIL_TENSOR_FIT_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/coupling/detail/elimination.hpp>
#include <cia_odeint/coupling/detail/sampled_function.hpp>
#include <cia_odeint/coupling/detail/tensor_expansion.hpp>
#include <cia_odeint/detail/random.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

// Fits g on a box by a sum of products. Let B(x) list n functions of a node's state: all products
// of Chebyshev polynomials along intervals, and of sines and cosines along periodic axes. Then
//
//     g(x_l, x_m) ~ sum_(k < r) (B(x_l) source)_k (B(x_m) target)_k,
//
// where source and target are n x r matrices. They are found in three steps:
// 1. g is sampled at all pairs of n grid points: Chebyshev's on an interval, and even ones on a
//    period.
// 2. A `cross_approximation` compresses the samples to rank r, within a sixteenth of the tolerance.
// 3. Interpolation along each axis turns the factors' values into coefficients.
//
// The error is measured at all pairs of some random states, relative to the largest |g| there.
// While it is too large, the orders of the axes that have not converged rise by about a fifth. For
// an analytic g it falls geometrically with the order. A try takes n^2 calls of g and O(r n^2)
// operations. Afterwards a node costs O(r n), and the network sums r features.
namespace cia_odeint::detail {

template <class Real>
class tensor_fit {
    using matrix = deferred<Eigen::MatrixXd, Real>;
    using row_vector = deferred<Eigen::RowVectorXd, Real>;

public:
    /// Each output's tolerance is relative to its own largest value, or to its entry in `scales`
    /// where that is given and smaller.
    tensor_fit(const sampled_function& function, const std::vector<axis>& domain,
               const accuracy& goal, const std::vector<double>& scales = {})
        : function_(function), goal_(goal) {
        for (const axis& one : domain) {
            const auto centre = static_cast<Real>(0.5 * one.low() + 0.5 * one.high());
            fit_.axes.push_back({one, goal.order().value_or(1), static_cast<double>(centre)});
        }
        if (!affordable(fit_.axes))
            fail("the order ", *goal.order(), " is too high: a fit has at most order ", max_order,
                 " and ", function.max_basis, " basis functions");
        find_origin();
        fit_.scales.assign(function.outputs, 1.0);
        if (!function.is_exact) {
            checked_ = check_points();
            expected_ = sample(checked_, checked_);
            find_scales(scales);
            require_periods();
        }
        interpolate();
        while (!goal.order() && fit_.error > with_margin(goal.tolerance()) && raise_orders())
            interpolate();
    }

    const tensor_factors<Real>& factors() const { return fit_; }

private:
    static constexpr std::size_t max_order = 256;

    static constexpr Eigen::Index origin_point = 16; // Among the checked ones, if it is anchored.

    bool is_anchored() const { return !fit_.at_origin.empty(); }

    void find_origin() {
        if (!std::all_of(fit_.axes.begin(), fit_.axes.end(), [](const axis_basis& one) {
                return one.domain.low() <= 0 && one.domain.high() >= 0;
            }))
            return;
        const std::vector<double> origin(fit_.axes.size());
        std::vector<double> g(function_.outputs);
        function_.g(origin.data(), origin.data(), g.data());
        if (std::count(g.begin(), g.end(), 0.0) > 0)
            fit_.at_origin = std::move(g);
    }

    /// One output's columns.
    template <class Matrix>
    auto output(Matrix& values, std::size_t c) const {
        const Eigen::Index count = values.cols() / to_signed(function_.outputs);
        return values.middleCols(to_signed(c) * count, count);
    }

    void find_scales(const std::vector<double>& given) {
        for (std::size_t c = 0; c < function_.outputs; ++c) {
            const double largest = largest_entry(output(expected_, c));
            fit_.scales[c] = given.empty() ? largest : std::min(largest, given[c]);
            if (!goal_.order() &&
                goal_.tolerance() * fit_.scales[c] < finest_tolerance<Real> * largest)
                fail<fit_error>("the coupling grows to ", largest,
                                ", beyond the tolerance's reach");
        }
    }

    /// The largest of the entries, each relative to its output's scale.
    double relative_size(const matrix& values) const {
        double size = 0;
        for (std::size_t c = 0; c < function_.outputs; ++c)
            size = std::max(size, largest_entry(output(values, c)) / unit_of(c));
        return size;
    }

    double unit_of(std::size_t c) const { return fit_.scales[c] > 0 ? fit_.scales[c] : 1; }

    /// Throws if g lacks the period of an axis. It tests only the last of the checked points, which
    /// are random, since at the ends of an axis a jump may have either value.
    void require_periods() const {
        const matrix points = checked_.rightCols(64);
        const matrix values = sample(points, points);
        for (std::size_t a = 0; a < fit_.axes.size(); ++a) {
            const axis& one = fit_.axes[a].domain;
            if (!one.is_periodic())
                continue;
            matrix moved = points;
            for (Eigen::Index j = 0; j < moved.cols(); ++j)
                moved(to_signed(a), j) += j % 2 == 0 ? one.width() : -one.width();
            require_period(std::max(relative_size(sample(moved, points) - values),
                                    relative_size(sample(points, moved) - values)),
                           one.width(), goal_);
        }
    }

    bool affordable(const std::vector<axis_basis>& axes) const {
        std::size_t size = 1;
        for (const axis_basis& one : axes) {
            size *= one.size();
            if (one.order > max_order || size > function_.max_basis)
                return false;
        }
        return true;
    }

    static double node(const axis_basis& one, std::size_t j) {
        const double share = (to_double(j) + 0.5) / to_double(one.size());
        if (one.domain.is_periodic())
            return one.domain.width() * (share - 0.5);
        return 0.5 * one.domain.low() + 0.5 * one.domain.high() +
               0.5 * one.domain.width() * std::cos(pi * share);
    }

    static row_vector functions_at(const axis_basis& one, double x) {
        row_vector values = row_vector::Ones(to_signed(one.size()));
        const double u = (x - one.centre) / one.half_width();
        for (Eigen::Index k = 1; k < values.size(); ++k) {
            if (one.domain.is_periodic()) {
                const Eigen::Index harmonic = (k + 1) / 2;
                const double angle =
                    static_cast<double>(harmonic) * two_pi * x / one.domain.width();
                values(k) = k % 2 == 1 ? std::cos(angle) : std::sin(angle);
            } else {
                values(k) = k == 1 ? u : 2 * u * values(k - 1) - values(k - 2);
            }
        }
        return values;
    }

    /// A column for each point: random, and denser towards the ends of intervals, ends included.
    matrix check_points() const {
        random_stream random(0);
        matrix points(to_signed(fit_.axes.size()), to_signed(function_.checks));
        for (Eigen::Index j = 0; j < points.cols(); ++j)
            for (Eigen::Index a = 0; a < points.rows(); ++a) {
                const axis& one = fit_.axes[static_cast<std::size_t>(a)].domain;
                const double share =
                    j < origin_point ? to_double(random.below(2)) : random.uniform();
                points(a, j) =
                    one.is_periodic()
                        ? one.width() * (share - 0.5)
                        : std::min(one.high(),
                                   one.low() + one.width() * (0.5 - 0.5 * std::cos(pi * share)));
            }
        if (is_anchored())
            points.col(origin_point).setZero();
        return points;
    }

    matrix grid_points() const {
        std::size_t count = 1;
        for (const axis_basis& one : fit_.axes)
            count *= one.size();
        matrix points(to_signed(fit_.axes.size()), to_signed(count));
        for (std::size_t j = 0; j < count; ++j)
            for (std::size_t a = 0, rest = j; a < fit_.axes.size(); rest /= fit_.axes[a++].size())
                points(to_signed(a), to_signed(j)) = node(fit_.axes[a], rest % fit_.axes[a].size());
        return points;
    }

    /// A row for each source, and a column for each output and target.
    matrix sample(const matrix& sources, const matrix& targets) const {
        matrix values(sources.cols(), targets.cols() * to_signed(function_.outputs));
        std::vector<double> g(function_.outputs);
        for (Eigen::Index y = 0; y < targets.cols(); ++y)
            for (Eigen::Index x = 0; x < sources.cols(); ++x) {
                function_.g(&sources(0, x), &targets(0, y), g.data());
                for (std::size_t c = 0; c < g.size(); ++c) {
                    if (!std::isfinite(g[c]))
                        fail_on_pole(g[c], "the source ", sources.col(x).transpose(),
                                     " and the target ", targets.col(y).transpose());
                    values(x, to_signed(c) * targets.cols() + y) = g[c];
                }
            }
        return values;
    }

    /// Finds the factors, as values on the grid. An anchored fit splits g(0, y) off as its last
    /// product.
    void compress(const matrix& points) {
        matrix rest = sample(points, points);
        const double negligible = std::max(goal_.tolerance() / 16, 1e-15 * relative_size(rest));
        const matrix last = is_anchored() ? sample(matrix::Zero(points.rows(), 1), points)
                                          : matrix::Zero(1, rest.cols());
        rest.rowwise() -= last.row(0);
        for (std::size_t c = 0; c < function_.outputs; ++c)
            output(rest, c) /= unit_of(c);
        const cross_approximation cross(rest.data(), static_cast<std::size_t>(rest.rows()),
                                        static_cast<std::size_t>(rest.cols()), negligible,
                                        cross_approximation::divided::left);
        const Eigen::Map<const matrix> left(cross.left.data(), rest.rows(),
                                            to_signed(cross.pivots.size()));
        const Eigen::Map<const matrix> right(cross.right.data(), rest.cols(), left.cols());
        const Eigen::Index size = points.cols();
        const Eigen::Index rank = left.cols() + (is_anchored() || left.cols() == 0 ? 1 : 0);
        fit_.source.setOnes(size, rank);
        fit_.source.leftCols(left.cols()) = left;
        fit_.target.resize(size, rank * to_signed(function_.outputs));
        for (std::size_t c = 0; c < function_.outputs; ++c) {
            auto targets = output(fit_.target, c);
            targets.col(rank - 1) = output(last, c).transpose();
            targets.leftCols(left.cols()) =
                unit_of(c) * right.middleRows(to_signed(c) * size, size);
        }
    }

    /// Solves at the nodes as they were rounded, which matters for a narrow interval far from 0.
    void values_to_coefficients() {
        Eigen::Index stride = 1;
        for (const axis_basis& one : fit_.axes) {
            const Eigen::Index size = to_signed(one.size());
            matrix functions(size, size);
            for (std::size_t j = 0; j < one.size(); ++j)
                functions.row(to_signed(j)) = functions_at(one, node(one, j));
            const matrix inverse = inverse_of(functions);
            for (matrix* factor : {&fit_.source, &fit_.target})
                for (Eigen::Index at = 0; at < factor->size(); at += stride * size) {
                    Eigen::Map<matrix> slab(factor->data() + at, stride, size);
                    slab = times_transposed<matrix>(slab, inverse);
                }
            stride *= size;
        }
    }

    void interpolate() {
        compress(grid_points());
        values_to_coefficients();
        if (function_.is_exact)
            return;
        const Eigen::Index count = checked_.cols();
        matrix functions = matrix::Ones(count, fit_.source.rows());
        for (Eigen::Index j = 0; j < count; ++j)
            for (Eigen::Index a = 0, stride = 1; a < checked_.rows(); ++a) {
                const auto one =
                    functions_at(fit_.axes[static_cast<std::size_t>(a)], checked_(a, j));
                for (Eigen::Index k = 0; k < functions.cols(); ++k)
                    functions(j, k) *= one(k / stride % one.size());
                stride *= one.size();
            }
        const matrix sources = times_transposed(functions, fit_.source.transpose());
        const matrix targets = times_transposed(functions, fit_.target.transpose());
        matrix errors = expected_;
        for (std::size_t c = 0; c < function_.outputs; ++c) {
            auto error = output(errors, c);
            error -= times_transposed(sources, output(targets, c));
            if (is_anchored())
                error.array() -= double{error(origin_point, origin_point)};
        }
        fit_.error = relative_size(errors);
    }

    /// The largest coefficient among an axis's last two functions.
    double tail(std::size_t a) const {
        Eigen::Index stride = 1;
        for (std::size_t before = 0; before < a; ++before)
            stride *= to_signed(fit_.axes[before].size());
        const Eigen::Index size = to_signed(fit_.axes[a].size());
        double largest = 0;
        for (Eigen::Index k = 0; k < fit_.target.cols(); ++k) {
            const auto source = fit_.source.col(k % fit_.source.cols()).cwiseAbs();
            const auto target = fit_.target.col(k).cwiseAbs();
            const double unit = unit_of(static_cast<std::size_t>(k / fit_.source.cols()));
            const double source_scale = largest_entry(source) / unit;
            const double target_scale = largest_entry(target) / unit;
            for (Eigen::Index j = 0; j < source.size(); ++j)
                if (j / stride % size + 2 >= size)
                    largest =
                        std::max({largest, source(j) * target_scale, target(j) * source_scale});
        }
        return largest;
    }

    /// Raises the axes that have not converged, or all if the coefficients do not tell. Returns
    /// false if it cannot, but the fit is within the tolerance.
    bool raise_orders() {
        std::vector<double> tails;
        for (std::size_t a = 0; a < fit_.axes.size(); ++a)
            tails.push_back(tail(a));
        const double longest = *std::max_element(tails.begin(), tails.end());
        const bool aliased = longest < 1e-3 * fit_.error;
        std::vector<axis_basis> raised = fit_.axes;
        std::size_t highest = 0;
        for (std::size_t a = 0; a < raised.size(); ++a) {
            std::size_t& order = raised[a].order;
            highest = std::max(highest, order);
            if (aliased || !(tails[a] < 0.05 * longest))
                order = order == max_order ? order + 1 : std::min(max_order, order + 1 + order / 5);
        }
        if (affordable(raised)) {
            fit_.axes = raised;
            return true;
        }
        if (fit_.error > goal_.tolerance())
            fail_to_converge(goal_.tolerance(), fit_.error, highest);
        return false;
    }

    const sampled_function& function_;
    accuracy goal_;
    tensor_factors<Real> fit_;
    matrix checked_;
    matrix expected_;
};

} // namespace cia_odeint::detail

#endif
