#ifndef CIA_ODEINT_DETAIL_SIMD_HPP
#define CIA_ODEINT_DETAIL_SIMD_HPP

#include <cia_odeint/detail/plain_vector.hpp>
#include <cia_odeint/detail/scalar_rows.hpp>

#include <boost/config.hpp>
#include <xsimd/xsimd.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>

#if XSIMD_VERSION_MAJOR < 8
#error "cia_odeint needs xsimd 8 or later; CIA_ODEINT_XSIMD_INCLUDE_DIR tells CMake where one is"
#endif

namespace cia_odeint::detail {
inline namespace CIA_ODEINT_ISA {

template <class Real>
using batch = xsimd::batch<Real>;

/// Adds the two halves, again and again. K counts the lanes of one.
template <class Real, class Vector, std::size_t... K>
BOOST_FORCEINLINE Real sum_of_halves(const Vector& values, std::index_sequence<K...> /*lanes*/) {
    constexpr std::size_t size = sizeof...(K);
    if constexpr (size == 1) {
        return values[0] + values[1];
    } else {
        using half = typename plain_vector<Real, size>::type;
        return sum_of_halves<Real>(half{values[K]...} + half{values[size + K]...},
                                   std::make_index_sequence<size / 2>());
    }
}

template <class Real>
BOOST_FORCEINLINE Real sum_of_lanes(batch<Real> values) {
    constexpr std::size_t size = batch<Real>::size;
    return sum_of_halves<Real>(same_bits<typename plain_vector<Real, size>::type>(values),
                               std::make_index_sequence<size / 2>());
}

template <class Real>
Real largest_lane(batch<Real> values) {
    auto lanes = same_bits<std::array<Real, batch<Real>::size>>(values);
#pragma GCC unroll 4
    for (std::size_t half = lanes.size() / 2; half > 0; half /= 2) // In pairs, which need no jumps.
        for (std::size_t i = 0; i < half; ++i)
            lanes[i] = std::max(lanes[i], lanes[i + half]);
    return lanes[0];
}

/// `a` where either is NaN.
template <class Real>
BOOST_FORCEINLINE batch<Real> larger(batch<Real> a, batch<Real> b) {
    return xsimd::select(b > a, b, a);
}

template <class Real>
BOOST_FORCEINLINE batch<Real> smaller(batch<Real> a, batch<Real> b) {
    return xsimd::select(b < a, b, a);
}

template <class Real>
batch<Real> nearest_whole(batch<Real> x) {
    const batch<Real> large(1 /
                            std::numeric_limits<Real>::epsilon()); // From here on, all are whole.
    const batch<Real> rounder = xsimd::select(x < batch<Real>(Real{0}), -large, large);
    return xsimd::select(xsimd::abs(x) < large, (x + rounder) - rounder, x);
}

inline batch<double> square_root(batch<double> x) {
#if defined(__AVX512F__)
    return _mm512_maskz_sqrt_pd(0xff, x);
#else
    return xsimd::sqrt(x);
#endif
}

/// Packs the values that are not above a limit, and their entries of `labels`, and returns their
/// number. It may write as many as there are lanes.
BOOST_FORCEINLINE std::size_t store_up_to(batch<double> limit, batch<double> values,
                                          const std::uint32_t* labels, double* to_values,
                                          std::uint32_t* to_labels) {
#if defined(__AVX512F__) && defined(__AVX512VL__)
    const __mmask8 kept = _mm512_cmp_pd_mask(values, limit, _CMP_NGT_UQ);
    const __m256i all = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(labels));
    _mm512_storeu_pd(to_values, _mm512_mask_compress_pd(values, kept, values));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to_labels),
                        _mm256_mask_compress_epi32(all, kept, all));
    return static_cast<std::size_t>(__builtin_popcount(kept));
#else
    using lanes = std::array<double, batch<double>::size>;
    const lanes all = same_bits<lanes>(values);
    std::size_t count = 0;
    for (std::size_t k = 0; k < all.size(); ++k) {
        to_values[count] = all[k];
        to_labels[count] = labels[k];
        count += all[k] > same_bits<lanes>(limit)[0] ? 0U : 1U;
    }
    return count;
#endif
}

template <class Step, std::size_t... K>
BOOST_FORCEINLINE void unrolled(std::index_sequence<K...> /*indices*/, Step&& step) {
    (step(K), ...);
}

/// sum_k c[k] x^k, as two of Horner's chains that the processor overlaps.
template <class Real, std::size_t Size>
BOOST_FORCEINLINE batch<Real> polynomial(const std::array<Real, Size>& c, batch<Real> x) {
    static_assert(Size % 2 == 0);
    const batch<Real> square = x * x;
    batch<Real> even(c[Size - 2]);
    batch<Real> odd(c[Size - 1]);
#pragma GCC unroll 8
    for (std::size_t k = Size - 2; k > 0; k -= 2) {
        even = xsimd::fma(even, square, batch<Real>(c[k - 2]));
        odd = xsimd::fma(odd, square, batch<Real>(c[k - 1]));
    }
    return xsimd::fma(odd, x, even);
}

/// The same for several vectors. Four or more overlap well enough with one chain each.
template <class Real, std::size_t Size, std::size_t Count>
BOOST_FORCEINLINE std::array<batch<Real>, Count>
polynomials(const std::array<Real, Size>& c, const std::array<batch<Real>, Count>& x) {
    constexpr auto all = std::make_index_sequence<Count>{};
    std::array<batch<Real>, Count> sums;
    if constexpr (Count < 4) {
        unrolled(all, [&](std::size_t k) { sums[k] = polynomial(c, x[k]); });
    } else {
        sums.fill(batch<Real>(c[Size - 1]));
#pragma GCC unroll 8
        for (std::size_t power = Size - 1; power > 0; --power)
            unrolled(all, [&](std::size_t k) {
                sums[k] = xsimd::fma(sums[k], x[k], batch<Real>(c[power - 1]));
            });
    }
    return sums;
}

template <class Real, std::size_t... K>
BOOST_FORCEINLINE void store_in_turns(batch<Real> a, batch<Real> b, Real* target,
                                      std::index_sequence<K...> /*lanes*/) {
    constexpr std::size_t size = sizeof...(K);
    using vector = typename plain_vector<Real, size>::type;
    const std::array<vector, 2> both{same_bits<vector>(a), same_bits<vector>(b)};
    same_bits<batch<Real>>(vector{both[K % 2][K / 2]...}).store_unaligned(target);
    same_bits<batch<Real>>(vector{both[K % 2][(size + K) / 2]...}).store_unaligned(target + size);
}

/// Stores a[0], b[0], a[1], b[1] and so on.
template <class Real>
BOOST_FORCEINLINE void store_in_turns(batch<Real> a, batch<Real> b, Real* target) {
    store_in_turns<Real>(a, b, target, std::make_index_sequence<batch<Real>::size>());
}

/// Replaces each lane by a scalar function of it.
template <class Real, class F>
batch<Real> map_lanes(batch<Real> values, F&& f) {
    std::array<Real, batch<Real>::size> lanes;
    values.store_unaligned(lanes.data());
    for (Real& lane : lanes)
        lane = f(lane);
    return batch<Real>::load_unaligned(lanes.data());
}

/// The same tiles as `scalar_rows`, read and written as vectors of nodes.
template <class Real, bool Tangent>
struct batch_rows : scalar_rows<Real, Tangent> {
    using vector = batch<Real>;
    using number = dual_if<vector, Tangent>;
    using scalar_rows<Real, Tangent>::values;
    using scalar_rows<Real, Tangent>::tangents;
    static constexpr std::size_t step = vector::size;

    static batch_rows packed(tile<Real> memory, std::size_t rows) {
        return {scalar_rows<Real, Tangent>::packed(memory, rows)};
    }

    static number constant(Real value) { return number(vector(value)); }

    batch_rows from(std::size_t row) const { return {{values.from(row), tangents.from(row)}}; }
    batch_rows take(std::size_t rows) { return {{values.take(rows), tangents.take(rows)}}; }

    number load(std::size_t row, std::size_t i) const {
        if constexpr (Tangent)
            return {vector::load_aligned(values[row] + i), vector::load_aligned(tangents[row] + i)};
        else
            return vector::load_aligned(values[row] + i);
    }

    void store(std::size_t row, std::size_t i, number x) const {
        value_of(x).store_aligned(values[row] + i);
        if constexpr (Tangent)
            x.tangent.store_aligned(tangents[row] + i);
    }
};

} // namespace CIA_ODEINT_ISA
} // namespace cia_odeint::detail

#endif
