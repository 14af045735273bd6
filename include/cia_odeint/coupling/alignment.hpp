#ifndef CIA_ODEINT_COUPLING_ALIGNMENT_HPP
#define CIA_ODEINT_COUPLING_ALIGNMENT_HPP

#include <cia_odeint/coupling/coupling.hpp>
#include <cia_odeint/coupling/detail/kernel/chebyshev_boxes.hpp>
#include <cia_odeint/coupling/detail/kernel/fourier_boxes.hpp>

#include <Eigen/Core>

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

namespace cia_odeint {

/// The kernel (sigma^2 + r^2)^-beta, on vector instructions.
struct power_law {
    double sigma = 1;
    double beta = 0.2;
};

/// The paper's expansion: `order` harmonics on [-reach, reach] along each axis. It has no error
/// control. A flock wider than `reach` throws domain_error.
struct fourier_box {
    double reach = 10;
    std::size_t order = 5;
};

/// How a radial kernel is expanded: to a tolerance, relative to the kernel's size, or as a
/// `fourier_box`.
struct kernel_expansion {
    kernel_expansion(double goal = 1e-6) : tolerance(accuracy(goal).tolerance()) {}
    kernel_expansion(fourier_box box) : fourier(box) {}

    double tolerance = 0;
    std::optional<fourier_box> fourier;
};

namespace detail {

template <class Real>
class alignment_function final : public basic_pair_function<alignment_function<Real>, Real> {
public:
    alignment_function(std::shared_ptr<const radial_kernel> phi, std::size_t dimension)
        : phi_(std::move(phi)), dimension_(dimension) {}

    std::size_t scratch_rows() const override { return 3; }
    double link_cost() const override { return cost::per_nanosecond * (phi_->cost() + 4); }

    template <class Pairs, class Rows>
    void evaluate_tile(const Pairs& pairs, Rows out) const {
        const std::size_t count = padded(pairs.count);
        const std::size_t dimension = dimension_;
        const Rows source = pairs.source;
        const Rows target = pairs.target;
        const Rows scratch = pairs.scratch;
        for (std::size_t i = 0; i < count; i += Rows::step) {
            auto square = Rows::constant(0);
            for (std::size_t c = 0; c < dimension; ++c) {
                const auto gap = source.load(c, i) - target.load(c, i);
                square += gap * gap;
            }
            scratch.store(0, i, square);
        }
        evaluate_kernel(scratch.values, count, Rows::has_tangent);
        const auto row = [&](std::size_t k, std::size_t i) {
            return Rows::vector::load_aligned(scratch.values[k] + i);
        };
        for (std::size_t c = 0; c < dimension; ++c)
            for (std::size_t i = 0; i < count; i += Rows::step)
                out.store(c, i,
                          chain(scratch.load(0, i), row(1, i), [&] { return row(2, i); }) *
                              (source.load(dimension + c, i) - target.load(dimension + c, i)));
    }

    bool add_links(const link_list& links, const Real* states, double* sums) const override {
        if (dimension_ == 1)
            add_links_in<1>(links, states, sums);
        else if (dimension_ == 2)
            add_links_in<2>(links, states, sums);
        else
            add_links_in<3>(links, states, sums);
        return true;
    }

private:
    template <int Dimension>
    void add_links_in(const link_list& links, const Real* states, double* sums) const {
        using point = Eigen::Array<Real, Dimension, 1>;
        const auto half = [states](std::size_t node, std::size_t which) {
            return Eigen::Map<const point>(states + (2 * node + which) * Dimension);
        };
        alignas(64) std::array<double, tile_size> squares{};
        alignas(64) std::array<double, tile_size> values;
        std::array<point, tile_size> pulls;
        const std::size_t count = links.count;
        for (std::size_t i = 0; i < count; ++i) {
            const std::size_t l = links.source[i];
            const std::size_t m = links.target[i];
            squares[i] = static_cast<double>((half(l, 0) - half(m, 0)).square().sum());
            pulls[i] = half(l, 1) - half(m, 1);
        }

        phi_->evaluate(squares.data(), count, values.data(), nullptr);
        for (std::size_t i = 0; i < count; ++i)
            Eigen::Map<Eigen::Array<double, Dimension, 1>>(sums + std::size_t{links.target[i]} *
                                                                      Dimension) +=
                links.weight[i] * values[i] * pulls[i].template cast<double>();
    }

    /// From the squares in row 0 to the values and slopes in rows 1 and 2.
    void evaluate_kernel(tile<Real> rows, std::size_t count, bool slopes) const {
        if constexpr (std::is_same_v<Real, double>) {
            phi_->evaluate(rows[0], count, rows[1], slopes ? rows[2] : nullptr);
        } else {
            alignas(64) std::array<std::array<double, tile_size>, 3> wide;
            std::copy_n(rows[0], count, wide[0].begin());
            phi_->evaluate(wide[0].data(), count, wide[1].data(),
                           slopes ? wide[2].data() : nullptr);
            for (std::size_t k = 1; k < (slopes ? 3U : 2U); ++k)
                for (std::size_t i = 0; i < count; ++i)
                    rows[k][i] = static_cast<Real>(wide[k][i]);
        }
    }

    std::shared_ptr<const radial_kernel> phi_;
    std::size_t dimension_;
};

} // namespace detail

/// g = phi(|s_l - s_m|^2) (v_l - v_m), acting on the velocities of states (s, v) in 1, 2 or 3
/// dimensions. `phi` is a `power_law`, or any function of the squared distance. Where it is not
/// smooth, it is summed pair by pair.
template <class Real = double, class Kernel>
coupling<Real> alignment_coupling(std::size_t dimension, Kernel phi,
                                  const kernel_expansion& expansion = {}) {
    detail::require_real<Real>();
    if (dimension < 1 || dimension > 3)
        detail::fail("a flock has 1, 2 or 3 dimensions, but this one has ", dimension);
    detail::require_reachable<Real>(expansion.tolerance);
    std::shared_ptr<const detail::radial_kernel> kernel;
    if constexpr (std::is_same_v<Kernel, power_law>) {
        kernel = std::make_shared<detail::power_law_kernel>(phi.sigma, phi.beta);
    } else {
        static_assert(std::is_invocable_r_v<double, const Kernel&, double>,
                      "a kernel is a power_law, or is called with a squared distance");
        kernel = std::make_shared<detail::callable_kernel<Kernel>>(std::move(phi));
    }
    detail::require_finite((*kernel)(0), "the kernel at the distance 0");

    detail::coupling_part<Real> part;
    part.inputs = detail::first_components(2 * dimension);
    part.outputs = detail::first_components(dimension, dimension);
    part.pairs = std::make_shared<detail::alignment_function<Real>>(kernel, dimension);
    if (const auto& box = expansion.fourier) {
        const auto series = std::make_shared<detail::fourier_boxes<Real>>(kernel, dimension,
                                                                          box->reach, box->order);
        part.report = {box->order, 0, series->error()};
        part.blocks = series;
        if (kernel->is_users())
            part.witnesses.emplace_back(
                [kernel, reach = box->reach](detail::random_stream& random) {
                    return (*kernel)(std::pow(reach * random.uniform() * random.uniform(), 2));
                });
    } else {
        part.report.error = expansion.tolerance;
        part.blocks =
            std::make_shared<detail::chebyshev_boxes<Real>>(kernel, dimension, expansion.tolerance);
    }
    return detail::to_coupling(std::move(part));
}

} // namespace cia_odeint

#endif
