#ifndef CIA_ODEINT_IO_DETAIL_REPORT_PNG_HPP
#define CIA_ODEINT_IO_DETAIL_REPORT_PNG_HPP

#include <cia_odeint/detail/error.hpp>

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <zlib.h>

#include <cstddef>
#include <new>
#include <string>

namespace cia_odeint::detail {

/// A picture of this width, three bytes a pixel, as a data URL.
inline std::string png_url(const std::string& pixels, std::size_t width) {
    const std::size_t height = pixels.size() / 3 / width;
    const auto bytes = [](const std::string& text) {
        return reinterpret_cast<const Bytef*>(text.data());
    };
    const auto big_endian = [](std::size_t value) {
        return std::string{static_cast<char>(value >> 24U), static_cast<char>(value >> 16U),
                           static_cast<char>(value >> 8U), static_cast<char>(value)};
    };
    const auto chunk = [&](const std::string& content) {
        return big_endian(content.size() - 4) + content +
               big_endian(crc32_z(0, bytes(content), content.size()));
    };
    std::string lines;
    for (std::size_t row = 0; row < height; ++row)
        lines += '\0' + pixels.substr(3 * row * width, 3 * width);
    uLongf size = compressBound(lines.size());
    std::string packed(size, '\0');
    constexpr int level = 3; // The usual 6 can take a tenth of a short run.
    if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size, bytes(lines), lines.size(),
                  level) != Z_OK)
        throw std::bad_alloc();
    const std::string png =
        "\x89PNG\r\n\x1A\n" +
        chunk("IHDR" + big_endian(width) + big_endian(height) + std::string{8, 2, 0, 0, 0}) +
        chunk("IDAT" + packed.substr(0, size)) + chunk("IEND");

    namespace iterators = boost::archive::iterators;
    using base64 = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
    return "data:image/png;base64," +
           std::string(base64(png.data()), base64(png.data() + png.size())) +
           std::string((3 - png.size() % 3) % 3, '=');
}

} // namespace cia_odeint::detail

#endif
