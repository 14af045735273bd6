#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_SERIES_TILES_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_SERIES_TILES_HPP

#include <cia_odeint/coupling/detail/basis.hpp>
#include <cia_odeint/coupling/detail/kernel/box_level.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace cia_odeint::detail {

/// The functions on one box: Chebyshev polynomials, or a Fourier basis if it has a period.
struct box_basis {
    box_centre centre;
    double width;
    double period;
};

/// Copies the rows of some points into columns of a tile, from `at` on.
template <class Rows>
void gather_points(const point_set& set, point_range points, Rows target, std::size_t at) {
    const std::size_t width = set.width();
    for (std::size_t plane = 0; plane < Rows::planes; ++plane)
        for (std::size_t c = 0; c < width; c += 4) {
            const std::array<std::size_t, 4> columns{c, std::min(c + 1, width - 1),
                                                     std::min(c + 2, width - 1),
                                                     std::min(c + 3, width - 1)};
            const double* from = set.rows.data() + plane * width;
            double* to = target.plane(plane)[0] + at;
            for (std::size_t i = 0; i < points.count; ++i) {
                const double* row = from + points.first[i] * Rows::planes * width;
                unrolled(std::make_index_sequence<4>(), [&](std::size_t k) {
                    to[columns[k] * tile_stride + i] = row[columns[k]];
                });
            }
        }
}

/// One thread's work between a tile of points and the series of their box. Moments and series have
/// a row of coefficients for each plane and charge. The basis is split into its first axis and the
/// others, which makes both directions a product of two small matrices.
template <bool Tangent>
class series_tiles {
    using rows = batch_rows<double, Tangent>;
    using number = typename rows::number;

public:
    static std::size_t row_count(const point_set& set, box_shape shape) {
        return set.width() + set.charges + shape.rest() + (set.charges + 1) * shape.size;
    }

    series_tiles(point_set& set, box_shape shape, double* memory)
        : set_(set), shape_(shape), dimension_(shape.dimension) {
        rows free = rows::packed(tile<double>(memory), row_count(set, shape));
        points_ = free.take(set.width());
        fields_ = free.take(set.charges);
        first_axis_ = free.take(shape.size);
        other_axes_ = free.take(shape.rest());
        charged_ = free.take(set.charges * shape.size);
    }

    /// Adds the sums of each charge times each function.
    void add_moments(const box_basis& box, point_range senders, double* moments) {
        evaluate_basis(box, senders);
        const std::size_t size = shape_.size;
        const std::size_t count = senders.count;
        for (std::size_t plane = 0; plane < rows::planes; ++plane)
            for (std::size_t c = dimension_; c < set_.width(); ++c)
                std::fill(points_.plane(plane)[c] + count, points_.plane(plane)[c] + padded(count),
                          0.0);
        for (std::size_t i = 0; i < count; i += rows::step)
            for (std::size_t c = 0; c < set_.charges; ++c) {
                const number q = points_.load(dimension_ + c, i);
                for (std::size_t j = 0; j < size; ++j)
                    charged_.store(c * size + j, i, q * first_axis_.load(j, i));
            }
        for_each_product([&](std::size_t left, std::size_t right) {
            add_dot_products({charged_.plane(left)[0], tile_stride, set_.charges * size},
                             {other_axes_.plane(right)[0], tile_stride, shape_.rest()}, count,
                             moments + (left + right) * plane_size());
        });
    }

    /// Adds the series' values to the fields, less `own` times each point's own charges.
    void add_series(const box_basis& box, point_range receivers, const double* series, double own) {
        evaluate_basis(box, receivers);
        const std::size_t size = shape_.size;
        const std::size_t count = receivers.count;
        for_each_product([&](std::size_t left, std::size_t right) {
            (right == 0
                 ? combine_rows<false>
                 : combine_rows<true>)({series + left * plane_size(), shape_.rest(),
                                        set_.charges * size},
                                       {other_axes_.plane(right)[0], tile_stride, shape_.rest()},
                                       count, charged_.plane(left + right)[0], tile_stride);
        });
        for (std::size_t c = 0; c < set_.charges; ++c)
            for (std::size_t i = 0; i < count; i += rows::step) {
                number sum = own == 0 ? rows::constant(0)
                                      : points_.load(dimension_ + c, i) * batch<double>(-own);
                for (std::size_t j = 0; j < size; ++j)
                    sum += charged_.load(c * size + j, i) * first_axis_.load(j, i);
                fields_.store(c, i, sum);
            }
        for (std::size_t i = 0; i < count; ++i) {
            double* field = set_.field(receivers.first[i]);
            for (std::size_t plane = 0; plane < rows::planes; ++plane)
                for (std::size_t c = 0; c < set_.charges; ++c)
                    *field++ += fields_.plane(plane)[c][i];
        }
    }

private:
    std::size_t plane_size() const { return set_.charges * shape_.functions(); }

    /// Visits the planes of two factors as the product rule pairs them: value with value, and then
    /// each one's tangent with the other's value.
    template <class Visit>
    static void for_each_product(Visit&& visit) {
        visit(0, 0);
        if constexpr (Tangent) {
            visit(1, 0);
            visit(0, 1);
        }
    }

    void evaluate_basis(const box_basis& box, point_range points) {
        const std::size_t count = points.count;
        gather_points(set_, points, points_, 0);
        points_.pad(set_.width(), count);
        const std::size_t size = shape_.size;
        const auto along = [&](std::size_t axis, std::size_t size_along, rows out) {
            if (box.period > 0)
                fourier_rows(points_.from(axis), count, box.period, size_along, out);
            else
                chebyshev_rows(points_.from(axis), count, box.centre[axis], box.width / 2,
                               size_along, out);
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

    point_set& set_;
    box_shape shape_;
    std::size_t dimension_;
    rows points_;
    rows fields_;
    rows first_axis_;
    rows other_axes_;
    rows charged_;
};

} // namespace cia_odeint::detail

#endif
