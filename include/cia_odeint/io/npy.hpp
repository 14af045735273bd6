#ifndef CIA_ODEINT_IO_NPY_HPP
#define CIA_ODEINT_IO_NPY_HPP

#include <cia_odeint/detail/error.hpp>

#include <boost/predef/other/endian.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace cia_odeint {

/// The start of a NumPy file, version 1.0, of doubles in C order. It is always 128 bytes long, so
/// that a stream can rewrite it once it knows its length.
inline std::string npy_header(const std::vector<std::size_t>& shape) {
    using namespace std::string_literals;
    constexpr std::size_t size = 128;
    std::string text = "\x93NUMPY\1\0"s + static_cast<char>(size - 10) + '\0' + "{'descr': '" +
                       (BOOST_ENDIAN_BIG_BYTE != 0 ? ">" : "<") +
                       "f8', 'fortran_order': False, 'shape': (";
    for (const std::size_t extent : shape)
        text += std::to_string(extent) + ",";
    text += ")}";
    if (text.size() >= size)
        detail::fail("a shape of ", shape.size(), " extents is too long for the header");
    return text.append(size - 1 - text.size(), ' ') + '\n';
}

/// The values as they follow the header.
inline std::string_view npy_bytes(const std::vector<double>& values) {
    return {reinterpret_cast<const char*>(values.data()), sizeof(double) * values.size()};
}

} // namespace cia_odeint

#endif
