#ifndef CIA_ODEINT_COUPLING_DETAIL_CROSS_APPROXIMATION_HPP
#define CIA_ODEINT_COUPLING_DETAIL_CROSS_APPROXIMATION_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/magnitude.hpp>
#include <cia_odeint/detail/simd.hpp>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <vector>

// Gaussian elimination with complete pivoting, as a way to approximate a matrix by one of low rank.
// The rest R starts as the matrix. Each step finds its largest entry R(x, y), and subtracts
//
//     u v^T = R(:, y) R(x, :) / R(x, y),
//
// which clears row x and column y. So step k's pivot |R(x, y)| is the largest error of the first k
// products, counting from 0. A step costs one pass over the matrix. Townsend and Trefethen compress
// functions in this way: "An extension of Chebfun to two dimensions", SIAM J. Sci. Comput. 35
// (2013) C495.
namespace cia_odeint::detail {

/// to += factor * from, and returns the largest magnitude that `to` then has. It uses the
/// compiler's own vectors, so that a fit is quick without optimisation.
inline double add_scaled(double* to, double factor, const double* from, std::size_t count) {
    constexpr std::size_t lanes = batch<double>::size;
    using vector = plain_vector<double, lanes>::type;
    vector highest{};
    for (; count >= lanes; count -= lanes, to += lanes, from += lanes) {
        vector sum;
        vector term;
        std::memcpy(&sum, to, sizeof sum);
        std::memcpy(&term, from, sizeof term);
        sum += factor * term;
        std::memcpy(to, &sum, sizeof sum);
        sum = sum > -sum ? sum : -sum;
        highest = sum > highest ? sum : highest;
    }
    double largest = 0;
    for (std::size_t i = 0; i < lanes; ++i)
        largest = highest[i] > largest ? highest[i] : largest;
    for (std::size_t i = 0; i < count; ++i)
        largest = std::max(largest, std::abs(to[i] += factor * from[i]));
    return largest;
}

struct cross_approximation {
    /// The factor that is divided by the pivot. Symmetric matrices have pivots that tie but for
    /// rounding, so this decides which of several equally good approximations comes out.
    enum class divided { left, right };

    buffer<double> left;        ///< Each u, one after the other.
    buffer<double> right;       ///< Each v, likewise.
    std::vector<double> pivots; ///< There is one for each product, and there may be none.

    /// Stops when no entry of the rest exceeds `negligible`. The matrix is stored column by column,
    /// and is overwritten. If it is not finite, the last product is NaN, so that the fault shows.
    cross_approximation(double* rest, std::size_t rows, std::size_t columns, double negligible,
                        divided side) {
        for (std::size_t k = 0; k < std::min(rows, columns); ++k) {
            double pivot = 0;
            const double* column = rest;
            for (std::size_t j = 0; j < columns; ++j) {
                double* own = rest + j * rows;
                const double here = k == 0 ? largest_magnitude(own, rows)
                                           : add_scaled(own, -right[(k - 1) * columns + j],
                                                        &left[(k - 1) * rows], rows);
                column = here > pivot ? own : column;
                pivot = std::max(pivot, here);
            }
            if (pivot <= negligible)
                return;
            pivots.push_back(pivot);
            left.resize((k + 1) * rows, NAN);
            right.resize((k + 1) * columns, NAN);
            if (!std::isfinite(pivot))
                return;
            std::size_t x = 0;
            while (std::abs(column[x]) != pivot)
                ++x;
            for (std::size_t i = 0; i < rows; ++i)
                left[k * rows + i] = side == divided::left ? column[i] / column[x] : column[i];
            for (std::size_t j = 0; j < columns; ++j)
                right[k * columns + j] =
                    rest[j * rows + x] / (side == divided::right ? column[x] : 1);
        }
    }
};

} // namespace cia_odeint::detail

#endif
