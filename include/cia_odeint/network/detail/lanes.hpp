#ifndef CIA_ODEINT_NETWORK_DETAIL_LANES_HPP
#define CIA_ODEINT_NETWORK_DETAIL_LANES_HPP

#include <cia_odeint/detail/plain_vector.hpp>

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <utility>

// A form multiplies a table that has one row of `Lanes` adjacent features for each node, so that
// one load fetches all that a link needs.
namespace cia_odeint::detail {

/// The lanes of the next table, when `features` are left to place.
constexpr std::size_t lanes_for(std::size_t features) {
    return features > 4 ? 8 : features > 2 ? 4 : features;
}

/// Calls `body` with `lanes` as a compile-time constant.
template <class Body>
void with_lanes(std::size_t lanes, Body&& body) {
    switch (lanes) {
    case 1:
        return body(std::integral_constant<int, 1>{});
    case 2:
        return body(std::integral_constant<int, 2>{});
    case 4:
        return body(std::integral_constant<int, 4>{});
    default:
        return body(std::integral_constant<int, 8>{});
    }
}

inline namespace CIA_ODEINT_ISA {

#if defined(__AVX512F__)
inline constexpr std::size_t register_bytes = 64;
#elif defined(__AVX__)
inline constexpr std::size_t register_bytes = 32;
#else
inline constexpr std::size_t register_bytes = 16;
#endif

/// A row of a table, held in as few registers as it fills.
template <class Real, int Lanes>
struct lane_array {
    static constexpr std::size_t width =
        std::min<std::size_t>(Lanes, register_bytes / sizeof(Real));
    static constexpr std::size_t count = Lanes / width;
    using part = std::conditional_t<width == 1, Real, typename plain_vector<Real, width>::type>;

    /// As the compilers' own headers load vectors. A memcpy of 8 bytes would use integer registers.
    struct [[gnu::packed, gnu::may_alias]] unaligned {
        part value;
    };

    part parts[count];

#define CIA_ODEINT_EACH_PART _Pragma("GCC unroll 8") for (std::size_t k = 0; k < count; ++k)

    BOOST_FORCEINLINE static lane_array load(const Real* values) {
        lane_array row;
        CIA_ODEINT_EACH_PART row.parts[k] = reinterpret_cast<const unaligned*>(values)[k].value;
        return row;
    }
    BOOST_FORCEINLINE void store(Real* values) const {
        CIA_ODEINT_EACH_PART reinterpret_cast<unaligned*>(values)[k].value = parts[k];
    }

    BOOST_FORCEINLINE lane_array& operator+=(const lane_array& other) {
        CIA_ODEINT_EACH_PART parts[k] += other.parts[k];
        return *this;
    }
    BOOST_FORCEINLINE lane_array& operator-=(const lane_array& other) {
        CIA_ODEINT_EACH_PART parts[k] -= other.parts[k];
        return *this;
    }
    BOOST_FORCEINLINE lane_array operator+(const lane_array& other) const {
        return lane_array(*this) += other;
    }
    BOOST_FORCEINLINE lane_array operator*(Real factor) const {
        lane_array row;
        CIA_ODEINT_EACH_PART row.parts[k] = parts[k] * factor;
        return row;
    }

#undef CIA_ODEINT_EACH_PART

    template <class To>
    BOOST_FORCEINLINE lane_array<To, Lanes> cast() const {
        if constexpr (std::is_same_v<To, Real>) {
            return *this;
        } else if constexpr (Lanes == 1) {
            return {{static_cast<To>(parts[0])}};
        } else {
            typename plain_vector<Real, Lanes>::type from;
            std::memcpy(&from, parts, sizeof from);
            const auto to = __builtin_convertvector(from, typename plain_vector<To, Lanes>::type);
            return same_bits<lane_array<To, Lanes>>(to);
        }
    }
};

template <int Lanes, class Real>
BOOST_FORCEINLINE lane_array<Real, Lanes> load_row(const Real* table, std::size_t row = 0) {
    return lane_array<Real, Lanes>::load(table + row * Lanes);
}

template <class Real, int Lanes>
BOOST_FORCEINLINE void store_row(Real* table, std::size_t row,
                                 const lane_array<Real, Lanes>& values) {
    values.store(table + row * Lanes);
}

template <class Real, int Lanes>
BOOST_FORCEINLINE void add_to_row(Real* table, std::size_t row,
                                  const lane_array<Real, Lanes>& values) {
    store_row(table, row, load_row<Lanes>(table, row) += values);
}

template <class Real, int Lanes>
BOOST_FORCEINLINE void take_from_row(Real* table, std::size_t row,
                                     const lane_array<Real, Lanes>& values) {
    store_row(table, row, load_row<Lanes>(table, row) -= values);
}

} // namespace CIA_ODEINT_ISA

} // namespace cia_odeint::detail

#endif
