#ifndef CIA_ODEINT_IO_DETAIL_XML_ENCODING_HPP
#define CIA_ODEINT_IO_DETAIL_XML_ENCODING_HPP

#include <cia_odeint/detail/text/encoding.hpp>
#include <cia_odeint/io/errors.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

// Other systems keep iconv in a library of its own.
#if defined(__linux__)
#include <iconv.h>
#endif

namespace cia_odeint::detail {

/// It is empty unless the text begins with an XML declaration that names one.
inline std::string declared_encoding(std::string_view text) {
    text = text.substr(0, 200);
    if (!starts_with(trimmed(text), "<?xml"))
        return {};
    text = text.substr(0, text.find("?>"));
    const std::size_t open = text.find_first_of("\"'", text.find("encoding"));
    if (open == std::string_view::npos)
        return {};
    const std::string_view name = text.substr(open + 1, text.find(text[open], open + 1) - open - 1);
    const bool is_name = std::all_of(name.begin(), name.end(),
                                     [](char c) { return c > ' ' && c <= 'z' && c != '/'; });
    return std::string(is_name ? name : "");
}

inline bool is_utf8(std::string_view text) {
    while (!text.empty() && utf8_length(text) > 0)
        text.remove_prefix(utf8_length(text));
    return text.empty();
}

/// Converts the text of a file to UTF-8 by the C library's tables.
inline void convert_encoding([[maybe_unused]] std::string& text, const std::string& encoding,
                             const std::string& file) {
#if defined(__linux__)
    if (iconv_t tables = iconv_open("UTF-8", encoding.c_str());
        reinterpret_cast<std::intptr_t>(tables) != -1) {
        const std::unique_ptr<void, int (*)(iconv_t)> guard(tables, iconv_close);
        std::string converted(4 * text.size(), '\0');
        char* from = text.data();
        char* to = converted.data();
        std::size_t unread = text.size();
        std::size_t room = converted.size();
        if (iconv(tables, &from, &unread, &to, &room) == static_cast<std::size_t>(-1))
            throw read_error(
                file, 1 + static_cast<std::size_t>(std::count(text.data(), from, '\n')),
                "it declares the encoding " + encoding + ", but this line is not in it");
        text.assign(converted.data(), to);
        return;
    }
#endif
    throw read_error(file, 1,
                     "the encoding " + quoted_text(encoding) +
                         " is not known here; save the file as UTF-8");
}

/// Turns XML from the encoding that it declares into UTF-8. Returns that encoding, or nothing if
/// it leaves the text to `decode`.
inline std::string decode_declared(std::string& text, const std::string& file) {
    std::string encoding = declared_encoding(text);
    const std::string key = name_key(encoding);
    if (key.empty() || starts_with(key, "utf") ||
        is_one_of(key, {"ascii", "usascii", "iso88591", "latin1", "windows1252", "cp1252"}) ||
        std::none_of(text.begin(), text.end(),
                     [](char c) { return (c & 0x80) != 0 || c == '\x1B'; }))
        return {};
    // An editor that saves a file as UTF-8 leaves its declaration as it was.
    if ((starts_with(key, "iso8859") || starts_with(key, "windows125")) && is_utf8(text))
        return "UTF-8, though it declares " + encoding;
    convert_encoding(text, encoding, file);
    return encoding;
}

} // namespace cia_odeint::detail

#endif
