#ifndef CIA_ODEINT_DETAIL_TEXT_ENCODING_HPP
#define CIA_ODEINT_DETAIL_TEXT_ENCODING_HPP

#include <cia_odeint/detail/text/strings.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace cia_odeint::detail {

inline void append_utf8(std::string& text, std::uint32_t code) {
    if ((code >= 0xD800 && code < 0xE000) || code > 0x10FFFF)
        code = 0xFFFD;
    const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr std::array<unsigned, 4> lead{0, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(lead[tail] | code >> (6 * tail));
    for (unsigned k = tail; k-- > 0;)
        text += static_cast<char>(0x80U | ((code >> (6 * k)) & 0x3FU));
}

/// The length of the UTF-8 character at the front, or 0 if it is not one.
inline std::size_t utf8_length(std::string_view text) {
    const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
    const unsigned lead = byte(0);
    const std::size_t length = lead < 0x80   ? 1
                               : lead < 0xC2 ? 0
                               : lead < 0xE0 ? 2
                               : lead < 0xF0 ? 3
                               : lead < 0xF5 ? 4
                                             : 0;
    if (length > text.size())
        return 0;
    for (std::size_t i = 1; i < length; ++i)
        if ((byte(i) & 0xC0U) != 0x80)
            return 0;
    const bool out_of_range =
        length > 2 && ((lead == 0xE0 && byte(1) < 0xA0) || (lead == 0xED && byte(1) > 0x9F) ||
                       (lead == 0xF0 && byte(1) < 0x90) || (lead == 0xF4 && byte(1) > 0x8F));
    return out_of_range ? 0 : length;
}

/// Reads each byte that is not part of a UTF-8 character as Windows-1252. Says if there were any.
inline bool repair_utf8(std::string& text) {
    char bits = 0;
    for (const char c : text)
        bits = static_cast<char>(bits | c);
    if ((bits & 0x80) == 0)
        return false;
    constexpr std::array<std::uint16_t, 32> specials{
        0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
        0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
    std::string repaired;
    std::size_t copied = 0;
    for (std::size_t i = 0; i < text.size();) {
        if (const std::size_t length = utf8_length(std::string_view(text).substr(i)); length > 0) {
            i += length;
            continue;
        }
        const auto byte = static_cast<unsigned char>(text[i]);
        repaired.append(text, copied, i - copied);
        append_utf8(repaired, byte < 0xA0 ? specials[byte - 0x80U] : byte);
        copied = ++i;
    }
    if (copied > 0)
        text = repaired.append(text, copied);
    return copied > 0;
}

inline std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian) {
    const auto unit = [&](std::size_t at) {
        std::uint32_t code = 0;
        for (std::size_t k = 0; k < width; ++k)
            code = code << 8U |
                   static_cast<unsigned char>(bytes[at + (big_endian ? k : width - 1 - k)]);
        return code;
    };
    std::string text;
    for (std::size_t at = 0; at + width <= bytes.size(); at += width) {
        std::uint32_t code = unit(at);
        if (code >> 10U == 0x36 && at + 2 * width <= bytes.size() &&
            unit(at + width) >> 10U == 0x37) {
            at += width;
            code = 0x10000 + ((code & 0x3FFU) << 10U) + (unit(at) & 0x3FFU);
        }
        append_utf8(text, code);
    }
    return text;
}

/// Turns a file's bytes into UTF-8 with \n as the end of lines. Returns the encoding's name, unless
/// it was UTF-8.
inline std::string decode(std::string& text) {
    using namespace std::string_view_literals;
    std::array<std::size_t, 2> zeros{};
    const std::size_t sampled = std::min<std::size_t>(text.size(), 256);
    for (std::size_t i = 0; i < sampled; ++i)
        zeros[i % 2] += text[i] == 0 ? 1U : 0U;
    const bool unmarked = 4 * std::max(zeros[0], zeros[1]) > sampled;
    std::string name;
    if (starts_with(text, "\xFF\xFE\0\0"sv) || starts_with(text, "\0\0\xFE\xFF"sv)) {
        text = from_wide(text, 4, text[0] == 0);
        name = "UTF-32";
    } else if (starts_with(text, "\xFF\xFE") || starts_with(text, "\xFE\xFF") || unmarked) {
        text = from_wide(text, 2, text[0] == '\xFE' || (text[0] != '\xFF' && zeros[0] > zeros[1]));
        name = "UTF-16";
    } else if (repair_utf8(text)) {
        name = "Windows-1252";
    }
    if (starts_with(text, "\xEF\xBB\xBF"))
        text.erase(0, 3);
    if (!text.empty() && text.back() == '\x1A') // The end of a DOS file.
        text.pop_back();
    if (contains(text, "\r")) {
        std::size_t kept = 0;
        for (std::size_t i = 0; i < text.size(); ++i)
            if (text[i] != '\r' || text[i + 1] != '\n')
                text[kept++] = text[i] == '\r' ? '\n' : text[i];
        text.resize(kept);
    }
    return name;
}

} // namespace cia_odeint::detail

#endif
