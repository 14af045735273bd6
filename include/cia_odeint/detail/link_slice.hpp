#ifndef CIA_ODEINT_DETAIL_LINK_SLICE_HPP
#define CIA_ODEINT_DETAIL_LINK_SLICE_HPP

#include <array>
#include <cstddef>
#include <cstdint>

namespace cia_odeint::detail {

/// The links into four nodes, interleaved. Short rows are padded with the node after the last.
struct link_slice {
    static constexpr std::size_t abreast = 4;

    std::size_t first; ///< Targets count from here.
    std::array<std::uint16_t, abreast> targets;
    std::size_t length;
    const std::uint16_t* sources; ///< Times 2^shift.
    unsigned shift;
    const double* weights; ///< Null if all are `sign`.
    double sign;

    std::size_t source(std::size_t entry) const { return std::size_t{sources[entry]} >> shift; }
};

} // namespace cia_odeint::detail

#endif
