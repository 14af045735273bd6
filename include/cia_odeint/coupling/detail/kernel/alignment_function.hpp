#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_ALIGNMENT_FUNCTION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_ALIGNMENT_FUNCTION_HPP

#include <cia_odeint/coupling/detail/kernel/radial_kernel.hpp>
#include <cia_odeint/coupling/detail/pair_function.hpp>
#include <cia_odeint/detail/parallel.hpp>

#include <Eigen/Core>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

namespace cia_odeint::detail {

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
        } else if (count > 0) {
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

} // namespace cia_odeint::detail

#endif
