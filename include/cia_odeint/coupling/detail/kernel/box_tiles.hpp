#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_TILES_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_TILES_HPP

#include <cia_odeint/coupling/detail/basis.hpp>
#include <cia_odeint/coupling/detail/block_method.hpp>
#include <cia_odeint/coupling/detail/kernel/box_kernel.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

namespace cia_odeint::detail {

/// The functions on one box: Chebyshev polynomials, or a Fourier basis if it has a period.
struct box_basis {
    box_shape shape;
    std::array<double, 3> centre;
    double width;
    double period;
    const double* velocity; ///< What the charges are offsets from.
};

/// One thread's work on tiles of birds, each a position and then a velocity.
///
/// sum_l phi (v_l - v_m) splits into sums of phi times the charges 1 and v_l - u, where u is a
/// typical velocity in the group, so that a fast flock loses no digits.
template <class Real, bool Tangent>
class box_tiles {
    using rows = batch_rows<double, Tangent>;
    using number = typename rows::number;
    using vector = batch<double>;

public:
    static std::size_t doubles_needed(box_shape shape) {
        return rows::planes * tile_stride * row_count(shape);
    }

    box_tiles(const block_job<Real>& job, box_shape shape, double* memory)
        : job_(job), shape_(shape), dimension_(shape.dimension) {
        rows free = rows::packed(tile<double>(memory), row_count(shape));
        birds_ = free.take(2 * dimension_);
        pair_ = free.take(3);
        first_axis_ = free.take(shape.size);
        other_axes_ = free.take(shape.rest());
        charged_ = free.take(shape.charges() * shape.size);
    }

    /// Adds the sums of each charge times each function: for each plane, a row for each charge.
    void add_moments(const box_basis& box, const node_index* birds, std::size_t count,
                     double* moments) {
        evaluate_basis(box, birds, count);
        const std::size_t size = shape_.size;
        for (std::size_t i = count; i < padded(count); ++i)
            for (std::size_t plane = 0; plane < rows::planes; ++plane)
                for (std::size_t j = 0; j < size; ++j)
                    first_axis_.plane(plane)[j][i] = 0;
        for (std::size_t i = 0; i < count; i += rows::step)
            for (std::size_t c = 0; c <= dimension_; ++c) {
                const number q = c == dimension_ ? rows::constant(1) : velocity(box, c, i);
                for (std::size_t j = 0; j < size; ++j)
                    charged_.store(c * size + j, i, q * first_axis_.load(j, i));
            }
        for_each_product([&](std::size_t left, std::size_t right) {
            add_dot_products({charged_.plane(left)[0], tile_stride, shape_.charges() * size},
                             {other_axes_.plane(right)[0], tile_stride, shape_.rest()}, count,
                             moments + (left + right) * plane_size());
        });
    }

    /// Evaluates series in the box's functions, laid out as moments are, and adds the coupling.
    void add_series(const box_basis& box, const node_index* birds, std::size_t count,
                    const double* series) {
        evaluate_basis(box, birds, count);
        const std::size_t size = shape_.size;
        for (std::size_t plane = 0; plane < rows::planes; ++plane)
            fill_rows(charged_.plane(plane), shape_.charges() * size, count, 0.0);
        for_each_product([&](std::size_t left, std::size_t right) {
            add_combinations(series + left * plane_size(), shape_.charges() * size,
                             {other_axes_.plane(right)[0], tile_stride, shape_.rest()}, count,
                             charged_.plane(left + right)[0], tile_stride);
        });
        for (std::size_t i = 0; i < count; i += rows::step) {
            const auto field = [&](std::size_t c) {
                number sum = rows::constant(0);
                for (std::size_t j = 0; j < size; ++j)
                    sum += charged_.load(c * size + j, i) * first_axis_.load(j, i);
                return sum;
            };
            const number total = field(dimension_);
            for (std::size_t c = 0; c < dimension_; ++c)
                pair_.store(c, i, field(c) - velocity(box, c, i) * total);
        }
        for (std::size_t i = 0; i < count; ++i)
            for (std::size_t c = 0; c < dimension_; ++c)
                sum_of(birds[i])[c] += pair_.plane(rows::planes - 1)[c][i];
    }

    /// Sums pair by pair what `generate(add)` passes to `add(sources, count, weight)`.
    template <class Generate>
    void add_directly(const radial_kernel& phi, const node_index* targets, std::size_t count,
                      Generate&& generate) {
        std::size_t held = 0;
        generate([&](const node_index* sources, std::size_t left, double weight) {
            while (left > 0) {
                const std::size_t taken = std::min(left, tile_size - held);
                gather(sources, taken, held);
                std::fill_n(pair_.values[2] + held, taken, weight);
                sources += taken;
                left -= taken;
                if ((held += taken) == tile_size)
                    add_held(phi, targets, count, std::exchange(held, 0));
            }
        });
        if (held > 0)
            add_held(phi, targets, count, held);
    }

private:
    static std::size_t row_count(box_shape shape) {
        return 2 * shape.dimension + 3 + shape.rest() + (shape.charges() + 1) * shape.size;
    }

    std::size_t plane_size() const { return shape_.charges() * shape_.terms(); }
    const Real* state_of(std::size_t bird) const {
        return job_.states + bird * rows::planes * 2 * dimension_;
    }
    double* sum_of(std::size_t bird) const {
        return job_.sums + ((bird + 1) * rows::planes - 1) * dimension_;
    }
    number velocity(const box_basis& box, std::size_t c, std::size_t i) const {
        return birds_.load(dimension_ + c, i) - vector(box.velocity[c]);
    }

    /// The pairs of planes in the product rule.
    template <class Visit>
    static void for_each_product(Visit&& visit) {
        visit(0, 0);
        if constexpr (Tangent) {
            visit(1, 0);
            visit(0, 1);
        }
    }

    void gather(const node_index* birds, std::size_t count, std::size_t at) {
        for (std::size_t plane = 0; plane < rows::planes; ++plane)
            for (std::size_t c = 0; c < 2 * dimension_; ++c) {
                double* row = birds_.plane(plane)[c] + at;
                for (std::size_t i = 0; i < count; ++i)
                    row[i] = static_cast<double>(state_of(birds[i])[plane * 2 * dimension_ + c]);
            }
    }

    void evaluate_basis(const box_basis& box, const node_index* birds, std::size_t count) {
        gather(birds, count, 0);
        birds_.pad(2 * dimension_, count);
        const std::size_t size = shape_.size;
        const auto along = [&](std::size_t axis, std::size_t functions, rows out) {
            if (box.period > 0)
                fourier_rows(birds_.from(axis), count, box.period, functions, out);
            else
                chebyshev_rows(birds_.from(axis), count, box.centre[axis], box.width / 2, functions,
                               out);
        };
        along(0, size, first_axis_);
        along(dimension_ - 1, shape_.along(1), other_axes_);
        if (dimension_ < 3)
            return;
        along(1, size, charged_);
        for (std::size_t j = 1; j < size; ++j)
            for (std::size_t k = 0; k < size; ++k)
                for (std::size_t i = 0; i < count; i += rows::step)
                    other_axes_.store(j * size + k, i,
                                      charged_.load(j, i) * other_axes_.load(k, i));
    }

    void add_held(const radial_kernel& phi, const node_index* targets, std::size_t count,
                  std::size_t held) {
        birds_.pad(2 * dimension_, held);
        std::fill(pair_.values[2] + held, pair_.values[2] + padded(held), 0.0);
        for (std::size_t m = 0; m < count; ++m)
            switch (dimension_) {
            case 1:
                add_to_bird<1>(phi, targets[m], held);
                break;
            case 2:
                add_to_bird<2>(phi, targets[m], held);
                break;
            default:
                add_to_bird<3>(phi, targets[m], held);
            }
    }

    template <std::size_t Dimension>
    void add_to_bird(const radial_kernel& phi, std::size_t bird, std::size_t held) const {
        const rows birds = birds_;
        const rows pair = pair_;
        std::array<number, 2 * Dimension> own;
        for (std::size_t c = 0; c < own.size(); ++c) {
            own[c] = rows::constant(static_cast<double>(state_of(bird)[c]));
            if constexpr (Tangent)
                own[c].tangent = vector(static_cast<double>(state_of(bird)[2 * Dimension + c]));
        }
        for (std::size_t i = 0; i < held; i += rows::step) {
            number square = rows::constant(0);
            for (std::size_t c = 0; c < Dimension; ++c) {
                const number gap = birds.load(c, i) - own[c];
                square += gap * gap;
            }
            pair.store(0, i, square);
        }
        phi.evaluate(pair.values[0], held, pair.values[1], Tangent ? pair.tangents[1] : nullptr);
        std::array<number, Dimension> sums;
        sums.fill(rows::constant(0));
        for (std::size_t i = 0; i < held; i += rows::step) {
            const number weight =
                chain(pair.load(0, i), vector::load_aligned(pair.values[1] + i),
                      [&] { return vector::load_aligned(pair.tangents[1] + i); }) *
                vector::load_aligned(pair.values[2] + i);
            for (std::size_t c = 0; c < Dimension; ++c)
                sums[c] += weight * (birds.load(Dimension + c, i) - own[Dimension + c]);
        }
        for (std::size_t c = 0; c < Dimension; ++c)
            sum_of(bird)[c] += sum_of_lanes<double>(result_of(sums[c]));
    }

    const block_job<Real>& job_;
    box_shape shape_;
    std::size_t dimension_;
    rows birds_;
    rows pair_; // Squared distance, kernel and weight; or the result of a series.
    rows first_axis_;
    rows other_axes_;
    rows charged_;
};

} // namespace cia_odeint::detail

#endif
