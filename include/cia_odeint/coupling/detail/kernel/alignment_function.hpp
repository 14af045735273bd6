#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_ALIGNMENT_FUNCTION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_ALIGNMENT_FUNCTION_HPP

#include <cia_odeint/coupling/detail/kernel/radial_function.hpp>

#include <Eigen/Core>

#include <array>
#include <cstddef>

namespace cia_odeint::detail {

/// h = v_l - v_m in open space, which is so cheap that its links skip the tiles.
template <class Real>
class alignment_function final : public radial_function<Real> {
public:
    using radial_function<Real>::radial_function;

    double link_cost() const override { return cost::per_nanosecond * (this->phi().cost() + 5); }

    bool add_links(const link_list& links, const Real* states, double* sums,
                   const link_errors& errors) const override {
        if (this->dimension() == 1)
            add_links_in<1>(links, states, sums, errors);
        else if (this->dimension() == 2)
            add_links_in<2>(links, states, sums, errors);
        else
            add_links_in<3>(links, states, sums, errors);
        return true;
    }

private:
    template <int Dimension>
    void add_links_in(const link_list& links, const Real* states, double* sums,
                      const link_errors& errors) const {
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

        this->phi().evaluate(squares.data(), count, values.data(), nullptr);
        for (std::size_t i = 0; i < count; ++i)
            Eigen::Map<Eigen::Array<double, Dimension, 1>>(sums + std::size_t{links.target[i]} *
                                                                      Dimension) +=
                links.weight[i] * values[i] * pulls[i].template cast<double>();
        errors.for_each_taken(links, [&](std::size_t i, double weight) {
            Eigen::Map<Eigen::Array<double, Dimension, 1>>(
                errors.bounds + std::size_t{links.target[i]} * Dimension) +=
                (weight * values[i] * pulls[i].template cast<double>()).abs();
        });
    }
};

} // namespace cia_odeint::detail

#endif
