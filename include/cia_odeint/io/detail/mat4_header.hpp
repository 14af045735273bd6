#ifndef CIA_ODEINT_IO_DETAIL_MAT4_HEADER_HPP
#define CIA_ODEINT_IO_DETAIL_MAT4_HEADER_HPP

#include <boost/endian/conversion.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace cia_odeint::detail {

/// What precedes each matrix of a MATLAB 4 file: five words, and a name.
struct mat4_header {
    enum : std::uint32_t { dense = 0, characters = 1, sparse = 2 };

    bool is_big_endian;
    std::uint32_t precision; ///< From 0: double, float, int32, int16, uint16, uint8.
    std::uint32_t kind;
    std::uint64_t rows;
    std::uint64_t columns;
    bool is_complex;
    std::string_view name;
    std::size_t size; ///< Of the header.

    std::size_t value_size() const {
        return std::array<std::size_t, 6>{8, 4, 4, 2, 2, 1}[precision];
    }

    /// It is empty if the bytes begin with something else. The first word's decimal digits are the
    /// byte order, a zero, the precision and the kind.
    static std::optional<mat4_header> at(std::string_view bytes) {
        if (bytes.size() < 22)
            return std::nullopt;
        const bool is_big = bytes[3] != 0;
        const auto word = [&](std::size_t k) {
            const auto* first = reinterpret_cast<const unsigned char*>(bytes.data()) + 4 * k;
            return is_big ? boost::endian::load_big_u32(first)
                          : boost::endian::load_little_u32(first);
        };
        const std::uint32_t type = word(0) - (is_big ? 1000U : 0U);
        const std::size_t length = word(4);
        if (type > 52 || type % 10 > 2 || word(3) > 1 || length < 2 || length > 256 ||
            bytes.size() < 20 + length || bytes[20] < 'A' || bytes[19 + length] != 0)
            return std::nullopt;
        const std::string_view name = bytes.substr(20, length);
        return mat4_header{is_big,
                           type / 10,
                           type % 10,
                           word(1),
                           word(2),
                           word(3) == 1,
                           name.substr(0, name.find('\0')),
                           20 + length};
    }
};

} // namespace cia_odeint::detail

#endif
