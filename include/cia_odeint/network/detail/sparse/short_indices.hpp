#ifndef CIA_ODEINT_NETWORK_DETAIL_SPARSE_SHORT_INDICES_HPP
#define CIA_ODEINT_NETWORK_DETAIL_SPARSE_SHORT_INDICES_HPP

#include <boost/config.hpp>
#include <boost/predef/other/endian.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace cia_odeint::detail {

/// The row of a table whose index is given times 2^Shift. An address can scale its index by 8
/// bytes, but not by the 16 of two features; so a doubled index saves an instruction.
template <int Lanes, int Shift, class Real>
BOOST_FORCEINLINE Real* row_at(Real* table, std::size_t index) {
    using byte = std::conditional_t<std::is_const_v<Real>, const char, char>;
    return reinterpret_cast<Real*>(reinterpret_cast<byte*>(table) +
                                   index * (Lanes * sizeof(Real) >> Shift));
}

/// Four 16-bit indices by a single load: a sparse product is bound by its loads.
BOOST_FORCEINLINE std::array<std::size_t, 4> four_indices(const void* first) {
#if BOOST_ENDIAN_LITTLE_BYTE
    std::uint64_t word = 0;
    std::memcpy(&word, first, sizeof word);
    const auto low = static_cast<std::uint32_t>(word);
    const auto high = static_cast<std::uint32_t>(word >> 32U);
    return {low & 0xffffU, low >> 16U, high & 0xffffU, high >> 16U};
#else
    std::array<std::uint16_t, 4> all{};
    std::memcpy(all.data(), first, sizeof all);
    return {all[0], all[1], all[2], all[3]};
#endif
}

/// Calls `visit(i, index)` for each of those.
template <class Visit>
BOOST_FORCEINLINE void for_four_indices(const std::uint16_t* first, Visit&& visit) {
    const std::array<std::size_t, 4> indices = four_indices(first);
    visit(0, indices[0]);
    visit(1, indices[1]);
    visit(2, indices[2]);
    visit(3, indices[3]);
}

} // namespace cia_odeint::detail

#endif
