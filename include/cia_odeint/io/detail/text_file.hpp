#ifndef CIA_ODEINT_IO_DETAIL_TEXT_FILE_HPP
#define CIA_ODEINT_IO_DETAIL_TEXT_FILE_HPP

#include <cia_odeint/detail/buffer.hpp>
#include <cia_odeint/detail/function_ref.hpp>
#include <cia_odeint/detail/text/encoding.hpp>
#include <cia_odeint/io/errors.hpp>
#include <cia_odeint/io/read_options.hpp>

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <memory>
#include <string>
#include <utility>

namespace cia_odeint::detail {

/// A whole file as UTF-8, decompressed. Every reader starts from one.
class text_file {
public:
    text_file(std::istream& in, std::string file_name, const read_limits& bounds)
        : name(std::move(file_name)), limits(bounds) {
        load(in);
    }

    /// "-" is the standard input.
    text_file(const std::filesystem::path& path, const read_limits& bounds)
        : name(path == "-" ? "standard input" : path.string()), limits(bounds) {
        if (path == "-") {
            load(std::cin);
            return;
        }
        std::error_code unknown;
        if (std::filesystem::is_directory(path, unknown))
            fail(0, "this is a folder, not a file");
        std::ifstream in(path, std::ios::binary);
        if (!in)
            fail(0, "cannot open it: ", std::strerror(errno));
        if (const auto size = std::filesystem::file_size(path, unknown); !unknown) {
            require_size(size);
            text.reserve(size + chunk);
            advise_huge_pages(text.data(), text.capacity());
        }
        load(in);
    }

    template <class... Parts>
    [[noreturn]] void fail(std::size_t line, const Parts&... parts) const {
        throw read_error(name, line, message(parts...));
    }

    std::size_t line_at(std::size_t offset) const {
        const char* first = text.data();
        return 1 + static_cast<std::size_t>(
                       std::count(first, first + std::min(offset, text.size()), '\n'));
    }

    std::string name;
    read_limits limits;
    std::string text;
    std::string encoding; ///< Empty for plain UTF-8.

private:
    static constexpr std::size_t chunk = std::size_t{1} << 16;

    void load(std::istream& in) {
        while (in) {
            append([&](char* free) {
                return static_cast<std::size_t>(in.read(free, chunk).gcount());
            });
            if (text.size() <= chunk && !starts_with(text, "\x1F\x8B"))
                require_text(text);
        }
        if (in.bad())
            fail(0, "cannot read it: ", std::strerror(errno));
        const bool compressed = starts_with(text, "\x1F\x8B");
        if (compressed)
            inflate_all(std::exchange(text, {}));
        encoding = decode(text);
        if (const std::size_t zero = text.find('\0'); zero != std::string::npos)
            fail(line_at(zero), "this is not a text file: it holds a zero byte");
        if (compressed)
            encoding += encoding.empty() ? "gzip" : ", gzip";
    }

    void append(function_ref<std::size_t(char*)> produce) {
        const std::size_t before = text.size();
        text.resize(before + chunk);
        text.resize(before + produce(&text[before]));
        require_size(text.size());
    }

    void require_size(std::size_t bytes) const {
        if (bytes > limits.bytes)
            fail(0, "it is larger than the limit of ", limits.bytes, " bytes");
    }

    /// Refuses other kinds of file by their first bytes, before the rest is read.
    void require_text(std::string_view start) const {
        using namespace std::string_view_literals;
        if (starts_with(start, "PK\3\4"))
            fail(0, "this is a zip archive or a spreadsheet; unpack it, or save it as CSV");
        if (starts_with(start, "\xFD\x37zXZ") || starts_with(start, "\x28\xB5\x2F\xFD") ||
            (starts_with(start, "BZh") && contains(start.substr(0, 10), "1AY&SY")))
            fail(0, "only gzip is read directly; decompress this file first");
        if (contains(start.substr(0, chunk), "\0\0\0\0\0\0\0\0"sv))
            fail(0, "this is not a text file: it holds zero bytes");
    }

    void inflate_all(std::string packed) {
        z_stream stream{};
        if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK)
            throw std::bad_alloc();
        const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
        int status = Z_OK;
        for (std::size_t used = 0;
             status != Z_STREAM_END || packed.find_first_not_of('\0', used) != std::string::npos;) {
            if (status == Z_STREAM_END) // Members may follow one another.
                inflateReset(&stream);
            const std::size_t offered = std::min(chunk, packed.size() - used);
            append([&](char* free) {
                stream.next_in = reinterpret_cast<Bytef*>(packed.data() + used);
                stream.avail_in = static_cast<uInt>(offered);
                stream.next_out = reinterpret_cast<Bytef*>(free);
                stream.avail_out = chunk;
                status = inflate(&stream, Z_NO_FLUSH);
                return chunk - stream.avail_out;
            });
            used += offered - stream.avail_in;
            if (status != Z_OK && status != Z_STREAM_END)
                fail(0, status == Z_BUF_ERROR ? "the gzip data ends early"
                                              : "the gzip data is damaged");
            if (text.size() <= chunk)
                require_text(text);
            if (text.size() > std::size_t{256} << 20 && text.size() / limits.expansion > used)
                fail(0, "it expands more than the limit of ", limits.expansion, " times");
        }
    }
};

} // namespace cia_odeint::detail

#endif
