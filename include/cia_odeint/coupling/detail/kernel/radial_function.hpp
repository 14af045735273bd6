#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_RADIAL_FUNCTION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_RADIAL_FUNCTION_HPP

#include <cia_odeint/coupling/detail/kernel/radial_kernel.hpp>
#include <cia_odeint/coupling/detail/kernel/swarm_points.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

namespace cia_odeint::detail {

/// From the squares in row 0 to the values and slopes in rows 1 and 2.
template <class Real>
void evaluate_kernel(const radial_kernel& phi, tile<Real> rows, std::size_t count, bool slopes) {
    if constexpr (std::is_same_v<Real, double>) {
        phi.evaluate(rows[0], count, rows[1], slopes ? rows[2] : nullptr);
    } else if (count > 0) {
        alignas(64) std::array<std::array<double, tile_size>, 3> wide;
        std::copy_n(rows[0], count, wide[0].begin());
        phi.evaluate(wide[0].data(), count, wide[1].data(), slopes ? wide[2].data() : nullptr);
        for (std::size_t k = 1; k < (slopes ? 3U : 2U); ++k)
            for (std::size_t i = 0; i < count; ++i)
                rows[k][i] = static_cast<Real>(wide[k][i]);
    }
}

/// g = phi(|s_l - s_m|^2) h(x_l, x_m). In a periodic box, h gets the receiver's image in the box,
/// and the sender's nearest to that.
template <class Real>
class radial_function : public pair_function<Real> {
    using typename pair_function<Real>::plain;
    using typename pair_function<Real>::tangent;

public:
    radial_function(swarm_space space, std::shared_ptr<const radial_kernel> phi,
                    swarm_factor<Real> factor)
        : space_(std::move(space)), phi_(std::move(phi)), factor_(std::move(factor)) {}

    std::size_t scratch_rows() const override {
        return 3 + 2 * factor_.rows.size() + factor_.part.pairs->scratch_rows();
    }
    double link_cost() const override {
        return cost::per_nanosecond * (phi_->cost() + 3) + factor_.part.pairs->link_cost();
    }

    void evaluate(const tile_pairs<plain>& pairs, plain out) const final {
        evaluate_tile<batch_rows<Real, false>>(pairs, {out});
    }
    void evaluate(const tile_pairs<tangent>& pairs, tangent out) const final {
        evaluate_tile<batch_rows<Real, true>>(pairs, {out});
    }

protected:
    const radial_kernel& phi() const { return *phi_; }
    std::size_t dimension() const { return space_.dimension(); }

private:
    template <class Rows>
    void evaluate_tile(tile_pairs<Rows> pairs, Rows out) const {
        const std::size_t count = padded(pairs.count);
        const std::size_t inputs = factor_.rows.size();
        const Rows kernel = pairs.scratch.take(3);
        const tile_pairs<Rows> inner{pairs.scratch.take(inputs), pairs.scratch.take(inputs),
                                     pairs.count, pairs.scratch};
        for (std::size_t plane = 0; plane < Rows::planes; ++plane) {
            fill_rows(kernel.plane(plane), 1, count, 0);
            for (std::size_t k = 0; k < inputs; ++k) {
                std::copy_n(pairs.source.plane(plane)[factor_.rows[k]], count,
                            inner.source.plane(plane)[k]);
                std::copy_n(pairs.target.plane(plane)[factor_.rows[k]], count,
                            inner.target.plane(plane)[k]);
            }
        }
        for (std::size_t a = 0; a < dimension(); ++a) {
            const std::size_t row = space_.axes[a];
            const auto k = static_cast<std::size_t>(
                std::find(factor_.rows.begin(), factor_.rows.end(), row) - factor_.rows.begin());
            const bool wraps = space_.periods[a] > 0;
            const auto wrapped = [&](typename Rows::number place) {
                const typename Rows::vector period(static_cast<Real>(space_.periods[a]));
                return place - period * nearest_whole<Real>(value_of(place) / period);
            };
            for (std::size_t i = 0; i < count; i += Rows::step) {
                auto gap = pairs.source.load(row, i) - pairs.target.load(row, i);
                gap = wraps ? wrapped(gap) : gap;
                kernel.store(0, i, kernel.load(0, i) + gap * gap);
                if (wraps && k < inputs) {
                    inner.target.store(k, i, wrapped(pairs.target.load(row, i)));
                    inner.source.store(k, i, inner.target.load(k, i) + gap);
                }
            }
        }
        evaluate_kernel(*phi_, kernel.values, count, Rows::has_tangent);
        using scalars = scalar_rows<Real, Rows::has_tangent>;
        factor_.part.pairs->evaluate(tile_pairs<scalars>(inner), scalars(out));
        for (std::size_t i = 0; i < count; i += Rows::step) {
            const auto value =
                chain(kernel.load(0, i), Rows::vector::load_aligned(kernel.values[1] + i),
                      [&] { return Rows::vector::load_aligned(kernel.values[2] + i); });
            for (std::size_t c = 0; c < factor_.part.outputs.size(); ++c)
                out.store(c, i, value * out.load(c, i));
        }
    }

    swarm_space space_;
    std::shared_ptr<const radial_kernel> phi_;
    swarm_factor<Real> factor_;
};

} // namespace cia_odeint::detail

#endif
