#ifndef CIA_ODEINT_COUPLING_DETAIL_KERNEL_ROW_PRODUCTS_HPP
#define CIA_ODEINT_COUPLING_DETAIL_KERNEL_ROW_PRODUCTS_HPP

#include <cia_odeint/detail/simd.hpp>

#include <algorithm>
#include <array>
#include <cstddef>

// Two small matrix products. Eigen's would allocate, and round by the number of its threads.
namespace cia_odeint::detail {

/// Aligned rows that may be read up to a multiple of two vectors.
struct row_set {
    const double* data;
    std::size_t stride;
    std::size_t count;

    /// Blocks that hang over the end repeat the last row.
    template <std::size_t Size>
    std::array<const double*, Size> block(std::size_t first) const {
        std::array<const double*, Size> rows{};
        for (std::size_t k = 0; k < Size; ++k)
            rows[k] = data + std::min(first + k, count - 1) * stride;
        return rows;
    }
};

/// out[r * b.count + s] += a_r . b_s, over `length` rounded up to a whole vector.
inline void add_dot_products(row_set a, row_set b, std::size_t length, double* out) {
    using vector = batch<double>;
    constexpr std::size_t high = 3;
    constexpr std::size_t wide = 4;
    for (std::size_t s = 0; s < b.count; s += wide)
        for (std::size_t r = 0; r < a.count; r += high) {
            const auto left = a.block<high>(r);
            const auto right = b.block<wide>(s);
            std::array<vector, high * wide> sums;
            sums.fill(vector(0.0));
            for (std::size_t i = 0; i < length; i += vector::size) {
#pragma GCC unroll 12
                for (std::size_t k = 0; k < sums.size(); ++k)
                    sums[k] = xsimd::fma(vector::load_aligned(left[k % high] + i),
                                         vector::load_aligned(right[k / high] + i), sums[k]);
            }
#pragma GCC unroll 12
            for (std::size_t k = 0; k < sums.size(); ++k)
                if (r + k % high < a.count && s + k / high < b.count)
                    out[(r + k % high) * b.count + s + k / high] += sum_of_lanes<double>(sums[k]);
        }
}

/// out_r = sum_s factors_r[s] b_s, for each row of `factors`. With `Adds` it is added to out_r.
template <bool Adds>
void combine_rows(row_set factors, row_set b, std::size_t length, double* out,
                  std::size_t out_stride) {
    using vector = batch<double>;
    constexpr std::size_t high = 4;
    const std::size_t rows = factors.count;
    for (std::size_t r = 0; r < rows; r += high) {
        const auto left = factors.block<high>(r);
        for (std::size_t i = 0; i < length; i += 2 * vector::size) {
            std::array<vector, 2 * high> sums;
            sums.fill(vector(0.0));
            for (std::size_t s = 0; s < b.count; ++s) {
                const double* right = b.data + s * b.stride + i;
#pragma GCC unroll 8
                for (std::size_t k = 0; k < sums.size(); ++k)
                    sums[k] =
                        xsimd::fma(vector(left[k / 2][s]),
                                   vector::load_aligned(right + k % 2 * vector::size), sums[k]);
            }
#pragma GCC unroll 8
            for (std::size_t k = 0; k < sums.size(); ++k)
                if (r + k / 2 < rows) {
                    double* at = out + (r + k / 2) * out_stride + i + k % 2 * vector::size;
                    (Adds ? vector::load_aligned(at) + sums[k] : sums[k]).store_aligned(at);
                }
        }
    }
}

} // namespace cia_odeint::detail

#endif
