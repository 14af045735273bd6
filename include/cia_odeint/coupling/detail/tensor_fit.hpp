#ifndef CIA_ODEINT_COUPLING_DETAIL_TENSOR_FIT_HPP
#define CIA_ODEINT_COUPLING_DETAIL_TENSOR_FIT_HPP

#include <cia_odeint/coupling/accuracy.hpp>
#include <cia_odeint/coupling/detail/tensor_expansion.hpp>
#include <cia_odeint/detail/random.hpp>

#include <Eigen/Core>
#include <Eigen/LU>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// `g(source, target, values)`, in double precision.
struct sampled_function {
    std::function<void(const double*, const double*, double*)> g;
    std::size_t outputs = 1;
    bool is_exact = false; ///< It lies in the span of the basis, so a fit needs no check.
};

/// Interpolates g on a tensor grid, compresses the samples to their numerical rank, and raises the
/// orders until the result holds on other points.
template <class Real>
class tensor_fit {
    // Dependent on Real, so that programs without a fit do not compile Eigen's LU.
    using matrix = std::conditional_t<sizeof(Real) != 0, Eigen::MatrixXd, void>;

public:
    tensor_fit(const sampled_function& function, const std::vector<axis>& domain,
               const accuracy& goal)
        : function_(function), goal_(goal) {
        for (const axis& one : domain) {
            const auto centre = static_cast<Real>(0.5 * one.low() + 0.5 * one.high());
            fit_.axes.push_back({one, goal.order().value_or(1), static_cast<double>(centre)});
        }
        if (!affordable(fit_.axes))
            fail("the order ", *goal.order(), " is too high: a fit has at most order ", max_order,
                 " and ", max_basis, " basis functions");
        if (!function.is_exact) {
            checked_ = check_points();
            expected_ = sample(checked_);
        }
        for (interpolate(); !goal.order() && fit_.error > goal.tolerance(); interpolate())
            raise_orders();
    }

    const tensor_factors& factors() const { return fit_; }

private:
    static constexpr std::size_t max_order = 256;
    static constexpr std::size_t max_basis = 2048;

    static bool affordable(const std::vector<axis_basis>& axes) {
        std::size_t size = 1;
        for (const axis_basis& one : axes) {
            size *= one.size();
            if (one.order > max_order || size > max_basis)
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

    static Eigen::RowVectorXd functions_at(const axis_basis& one, double x) {
        Eigen::RowVectorXd values = Eigen::RowVectorXd::Ones(to_signed(one.size()));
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
        matrix points(to_signed(fit_.axes.size()), 500);
        for (Eigen::Index j = 0; j < points.cols(); ++j)
            for (Eigen::Index a = 0; a < points.rows(); ++a) {
                const axis& one = fit_.axes[static_cast<std::size_t>(a)].domain;
                const double share = j < 16 ? to_double(random.below(2)) : random.uniform();
                points(a, j) =
                    one.is_periodic()
                        ? one.width() * (share - 0.5)
                        : std::min(one.high(),
                                   one.low() + one.width() * (0.5 - 0.5 * std::cos(pi * share)));
            }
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
    matrix sample(const matrix& points) const {
        const Eigen::Index count = points.cols();
        matrix values(count, count * to_signed(function_.outputs));
        std::vector<double> g(function_.outputs);
        for (Eigen::Index y = 0; y < count; ++y)
            for (Eigen::Index x = 0; x < count; ++x) {
                function_.g(&points(0, x), &points(0, y), g.data());
                for (std::size_t c = 0; c < g.size(); ++c) {
                    if (!std::isfinite(g[c]))
                        fail_on_pole(g[c], "the source ", points.col(x).transpose(),
                                     " and the target ", points.col(y).transpose());
                    values(x, to_signed(c) * count + y) = g[c];
                }
            }
        return values;
    }

    /// Gaussian elimination with complete pivoting, stopped when the rest is negligible. It
    /// reveals the rank in the maximum norm, which is the norm of the tolerance.
    void compress(matrix rest) {
        const Eigen::Index size = rest.rows();
        const double negligible =
            std::max(goal_.tolerance() / 8, 1e-15) * rest.cwiseAbs().maxCoeff();
        matrix left(size, size);
        matrix right(rest.cols(), size);
        Eigen::Index rank = 0;
        for (Eigen::Index x = 0, y = 0; rank < size; ++rank) {
            const double pivot = rest.cwiseAbs().maxCoeff(&x, &y);
            if (pivot <= negligible && rank > 0)
                break;
            left.col(rank) = rest.col(y) / (pivot > 0 ? rest(x, y) : 1.0);
            right.col(rank) = rest.row(x).transpose();
            rest.noalias() -= left.col(rank) * right.col(rank).transpose();
        }
        fit_.source = left.leftCols(rank);
        fit_.target.resize(size, rank * to_signed(function_.outputs));
        for (Eigen::Index c = 0; c < to_signed(function_.outputs); ++c)
            fit_.target.middleCols(c * rank, rank) = right.block(c * size, 0, size, rank);
    }

    /// Solves at the nodes as they were rounded, which matters for a narrow interval far from 0.
    void values_to_coefficients() {
        Eigen::Index stride = 1;
        for (const axis_basis& one : fit_.axes) {
            const Eigen::Index size = to_signed(one.size());
            matrix functions(size, size);
            for (std::size_t j = 0; j < one.size(); ++j)
                functions.row(to_signed(j)) = functions_at(one, node(one, j));
            const matrix inverse = Eigen::PartialPivLU<matrix>(functions).inverse().transpose();
            for (matrix* factor : {&fit_.source, &fit_.target})
                for (Eigen::Index at = 0; at < factor->size(); at += stride * size) {
                    Eigen::Map<matrix> slab(factor->data() + at, stride, size);
                    slab = matrix(matrix(slab) * inverse);
                }
            stride *= size;
        }
    }

    void interpolate() {
        compress(sample(grid_points()));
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
        const matrix sources = functions * fit_.source;
        const matrix targets = functions * fit_.target;
        double error = 0;
        for (Eigen::Index c = 0; c < to_signed(function_.outputs); ++c) {
            const matrix one = targets.middleCols(c * sources.cols(), sources.cols()).transpose();
            const matrix fitted = sources * one;
            error = std::max(
                error, (fitted - expected_.middleCols(c * count, count)).cwiseAbs().maxCoeff());
        }
        const double largest = expected_.cwiseAbs().maxCoeff();
        fit_.error = !fit_.source.allFinite() ? HUGE_VAL : largest > 0 ? error / largest : error;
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
            const double source_scale = source.maxCoeff();
            const double target_scale = target.maxCoeff();
            for (Eigen::Index j = 0; j < source.size(); ++j)
                if (j / stride % size + 2 >= size)
                    largest =
                        std::max({largest, source(j) * target_scale, target(j) * source_scale});
        }
        return largest;
    }

    /// Raises the axes that have not converged, or all if the coefficients do not tell.
    void raise_orders() {
        std::vector<double> tails;
        for (std::size_t a = 0; a < fit_.axes.size(); ++a)
            tails.push_back(tail(a));
        const double longest = *std::max_element(tails.begin(), tails.end());
        const bool aliased = longest < 1e-3 * fit_.error * expected_.cwiseAbs().maxCoeff();
        std::vector<axis_basis> raised = fit_.axes;
        std::size_t highest = 0;
        for (std::size_t a = 0; a < raised.size(); ++a) {
            std::size_t& order = raised[a].order;
            highest = std::max(highest, order);
            if (aliased || !(tails[a] < 0.05 * longest))
                order = order == max_order ? order + 1 : std::min(max_order, order + 1 + order / 5);
        }
        if (!affordable(raised))
            fail_to_converge(goal_.tolerance(), fit_.error, highest);
        fit_.axes = raised;
    }

    const sampled_function& function_;
    accuracy goal_;
    tensor_factors fit_;
    matrix checked_;
    matrix expected_;
};

} // namespace cia_odeint::detail

#endif
