#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_KERNEL_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_BOX_KERNEL_HPP

#include <cia_odeint/coupling/detail/cross_approximation.hpp>
#include <cia_odeint/coupling/detail/kernel/kernel_survey.hpp>
#include <cia_odeint/coupling/detail/kernel/row_products.hpp>
#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/sincos.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <mutex>
#include <utility>
#include <vector>

// The matrix C of chebyshev_boxes.hpp, for one pair of boxes. The kernel is sampled between the P
// Chebyshev points of the target and those of the source. A `cross_approximation` compresses the
// samples to r products, and a cosine transform turns each factor's values into coefficients:
//
//     C ~ target * source,  where target is P x r and source is r x P.
//
// The error has two parts. `kernel_survey` measures that of the interpolation, and the pivots tell
// that of using only the first products. Factorising takes P^2 values of the kernel and O(r P^2)
// operations, once. A translation then takes 2 r P multiplications for each charge.
namespace cia_odeint::detail {

/// The kernel between two boxes of one width. The source lies `offset` boxes from the target. By
/// symmetry, offsets are sorted and not negative.
class box_kernel {
public:
    box_kernel(const radial_kernel& phi, box_shape shape, double width, box_cell offset)
        : phi_(phi), shape_(shape), width_(width), offset_(offset),
          survey_(phi, shape, width, offset) {}

    bool is_current() const { return survey_.is_current(); }

    /// Whether its series can be within this error.
    bool keeps(double allowed) const {
        return survey_.error() + 1e-15 * survey_.largest() <= allowed &&
               std::isfinite(survey_.error());
    }

    /// Must be called before `rank_for` and `translate`, with the least error that will ever be
    /// allowed. Only the first call does anything, and it returns the bytes that it takes.
    std::size_t factorise(double least_allowed) const {
        std::size_t bytes = 0;
        std::call_once(factorised_, [&] {
            compress(std::max({least_allowed / 2, survey_.error() / 4, 1e-15 * survey_.largest()}));
            bytes = 16 * source_.size();
        });
        return bytes;
    }

    /// The number of products that leave at most half of the allowed error, or else all.
    std::size_t rank_for(double allowed) const {
        return static_cast<std::size_t>(
            std::lower_bound(pivots_.begin(), pivots_.end(), allowed / 2, std::greater<>()) -
            pivots_.begin());
    }

    /// Replaces moments by the series that they bring. Both have a row of `length` numbers for each
    /// function of the basis. `spare` is as large as `rows`.
    void translate(double* rows, std::size_t length, std::size_t rank, double* spare) const {
        const std::size_t functions = shape_.functions();
        combine_rows<false>({source_.data(), stride(), rank}, {rows, length, functions}, length,
                            spare, length);
        combine_rows<false>({target_.data(), pivots_.size(), functions}, {spare, length, rank},
                            length, rows, length);
    }

private:
    std::size_t stride() const { return padded(shape_.functions()); }

    /// The kernel's values. Those of one target point are adjacent, and are padded with zeros.
    buffer<double> sample() const {
        const std::size_t functions = shape_.functions();
        std::vector<std::array<double, 3>> points(functions);
        for (std::size_t j = 0; j < functions; ++j)
            for (std::size_t axis = shape_.dimension, rest = j; axis-- > 0; rest /= shape_.size)
                points[j][axis] = shape_.node(rest % shape_.size) / 2;
        buffer<double> values(functions * stride());
        buffer<double> squares(stride());
        for (std::size_t x = 0; x < functions; ++x) {
            for (std::size_t y = 0; y < functions; ++y) {
                squares[y] = 0;
                for (std::size_t axis = 0; axis < shape_.dimension; ++axis) {
                    const double gap = width_ * (static_cast<double>(offset_[axis]) +
                                                 points[y][axis] - points[x][axis]);
                    squares[y] += gap * gap;
                }
            }
            double* row = values.data() + x * stride();
            phi_.evaluate(squares.data(), functions, row, nullptr);
            std::fill(row + functions, row + stride(), 0.0);
        }
        return values;
    }

    /// Finds the factors at Chebyshev's points, and turns their values into coefficients.
    void compress(double negligible) const {
        const std::size_t functions = shape_.functions();
        cross_approximation cross(sample().data(), stride(), functions, negligible,
                                  cross_approximation::divided::right);
        to_coefficients(cross.left, stride());
        to_coefficients(cross.right, functions);
        source_ = std::move(cross.left);
        pivots_ = std::move(cross.pivots);
        for (std::size_t x = 0; x < functions; ++x)
            for (std::size_t r = 0; r < pivots_.size(); ++r)
                target_.push_back(cross.right[r * functions + x]);
        // Pivots may grow. Each takes the largest from there on, so that they can be searched.
        for (std::size_t r = pivots_.size(); r-- > 1;)
            pivots_[r - 1] = std::max(pivots_[r - 1], pivots_[r]);
    }

    /// A discrete cosine transform along each axis.
    void to_coefficients(buffer<double>& rows, std::size_t pitch) const {
        const std::size_t size = shape_.size;
        std::vector<double> transform(size * size);
        for (std::size_t k = 0; k < size; ++k)
            for (std::size_t j = 0; j < size; ++j)
                transform[k * size + j] =
                    (k == 0 ? 1 : 2) / to_double(size) *
                    std::cos(pi * to_double(k * (2 * j + 1) % (4 * size)) / to_double(2 * size));
        std::vector<double> before;
        for (double* row = rows.data(); row != rows.data() + rows.size(); row += pitch)
            for (std::size_t step = 1; step < shape_.functions(); step *= size) {
                before.assign(row, row + shape_.functions());
                for (std::size_t at = 0; at < shape_.functions(); ++at) {
                    const std::size_t k = at / step % size;
                    row[at] = 0;
                    for (std::size_t j = 0; j < size; ++j)
                        row[at] += transform[k * size + j] * before[at - k * step + j * step];
                }
            }
    }

    const radial_kernel& phi_;
    box_shape shape_;
    double width_;
    box_cell offset_;
    kernel_survey survey_;

    mutable std::once_flag factorised_;
    mutable std::vector<double> pivots_; // The error that is left without this product.
    mutable buffer<double> source_;      // r x P, row by row, and padded.
    mutable std::vector<double> target_; // P x r, row by row.
};

} // namespace cia_odeint::detail

#endif
