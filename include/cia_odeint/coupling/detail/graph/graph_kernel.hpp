#ifndef CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_KERNEL_HPP
#define CIA_ODEINT_COUPLING_DETAIL_GRAPH_GRAPH_KERNEL_HPP

#include <cia_odeint/coupling/detail/graph/scalar_function.hpp>
#include <cia_odeint/coupling/detail/kernel/radial_kernel.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace cia_odeint::detail {

/// An expression of one leaf, the squared distance.
class graph_kernel final : public radial_kernel {
public:
    graph_kernel(graph& g, expression root)
        : code_(g, {root}), single_(g, root, input_rows(g, {})) {}

    void evaluate(const double* squares, std::size_t count, double* values,
                  double* slopes) const override {
        alignas(64) std::array<double, 2 * tile_stride> results;
        const tile<double> out(results.data());
        for (std::size_t first = 0; first < count; first += tile_size) {
            const std::size_t taken =
                round_up(std::min(tile_size, count - first), batch<double>::size);
            const auto load = [&](const leaf& source, double* spare) {
                std::fill(spare + (source.is_tangent ? 0 : taken), spare + padded(taken), 1.0);
                std::copy_n(squares + first, source.is_tangent ? 0 : taken, spare);
                return spare;
            };
            if (slopes == nullptr)
                code_.run(taken, scalar_rows<double, false>::packed(out, 1), load);
            else
                code_.run(taken, scalar_rows<double, true>::packed(out, 1), load);
            std::copy_n(out[0], taken, values + first);
            // A slope is multiplied by the distance, so at 0 it does not matter.
            for (std::size_t i = 0; slopes != nullptr && i < taken; ++i)
                slopes[first + i] = squares[first + i] == 0 ? 0 : out[1][i];
        }
    }

    double operator()(double square) const override { return single_(&square, &square); }
    double cost() const override { return 0.5 + code_.cost() / 4; }
    bool is_users() const override { return true; }

private:
    coupling_program code_;
    scalar_function single_;
};

} // namespace cia_odeint::detail

#endif
