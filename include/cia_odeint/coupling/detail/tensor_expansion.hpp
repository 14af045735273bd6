#ifndef CIA_ODEINT_COUPLING_DETAIL_TENSOR_EXPANSION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_TENSOR_EXPANSION_HPP

#include <cia_odeint/coupling/axis.hpp>
#include <cia_odeint/coupling/detail/basis.hpp>
#include <cia_odeint/coupling/detail/expansion.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <cstddef>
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
struct tensor_factors {
    std::vector<axis_basis> axes;
    Eigen::MatrixXd source;
    Eigen::MatrixXd target;
    double error = 0;
};

template <class Real>
class tensor_expansion final : public basic_expansion<tensor_expansion<Real>, Real> {
public:
    /// With `floating`, the intervals are moved to the states' centre in each evaluation, which
    /// leaves a function of differences as it is.
    tensor_expansion(const tensor_factors& factors, bool floating)
        : axes_(factors.axes), source_(factors.source.cast<Real>()),
          target_(factors.target.cast<Real>()), floating_(floating) {}

    std::size_t rank() const override { return static_cast<std::size_t>(source_.cols()); }
    std::size_t scratch_rows() const override { return 2 * basis_size() + rank(); }
    double node_cost() const override {
        return 0.2 * static_cast<double>(source_.size() + target_.size()) +
               4 * to_double(basis_size());
    }

    template <class Nodes, class Rows>
    void lift_tile(Nodes nodes, Rows features) const {
        multiply(basis(nodes), nodes.count, source_.data(), features);
    }

    template <class Nodes, class Rows>
    void combine_tile(Nodes nodes, Rows /*features*/, Rows sums, Rows out) const {
        const Rows functions = basis(nodes);
        for (std::size_t c = 0; c * rank() < static_cast<std::size_t>(target_.cols()); ++c) {
            multiply(functions, nodes.count, target_.data() + c * rank() * basis_size(),
                     nodes.scratch);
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

    template <class Nodes>
    auto basis(Nodes& nodes) const {
        using rows = typename Nodes::rows;
        const rows products = nodes.scratch.take(basis_size());
        std::size_t filled = 1;
        for (std::size_t a = 0; a < axes_.size(); filled *= axes_[a++].size()) {
            const axis_basis& one = axes_[a];
            const rows functions = a == 0 ? products : nodes.scratch;
            if (one.domain.is_periodic())
                fourier_rows(nodes.x.from(a), nodes.count, one.domain.width(), one.size(),
                             functions);
            else
                chebyshev_rows(nodes.x.from(a), nodes.count,
                               floating_ ? nodes.ranges[a].centre() : one.centre, one.half_width(),
                               one.size(), functions);
            for (std::size_t k = 1; a > 0 && k < one.size(); ++k)
                for (std::size_t j = 0; j < filled; ++j)
                    for (std::size_t i = 0; i < nodes.count; i += rows::step)
                        products.store(k * filled + j, i,
                                       products.load(j, i) * functions.load(k, i));
        }
        return products;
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
    bool floating_;
};

} // namespace cia_odeint::detail

#endif
